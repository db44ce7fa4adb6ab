import { z } from "zod";
import { parseInput } from "../platform/validation.js";
import type { ConfigEntry, Manifest } from "./manifest.js";
import type { ConfigValue } from "./model.js";

export function valueSchema({ type, low, high, choices }: ConfigEntry): z.ZodType<ConfigValue> {
  let number = type === "integer" ? z.int() : z.number();
  if (low !== undefined) number = number.min(low);
  if (high !== undefined) number = number.max(high);
  switch (type) {
    case "boolean":
      return z.boolean();
    case "string":
      return choices ? z.enum(choices) : z.string().max(10_000);
    case "vector":
      return z.array(number);
    case "matrix":
      return z
        .array(z.array(number))
        .refine((rows) => rows.every((row) => row.length === rows[0].length), "Give rows of one length.");
    default:
      return number;
  }
}

/** The schema of a job's `model.config`. */
export function configSchema(manifest: Manifest): z.ZodType<Record<string, ConfigValue>> {
  const entries = Object.entries(manifest.config ?? {}).map(([name, entry]): [string, z.ZodType<ConfigValue>] => {
    const schema = entry.default === undefined ? valueSchema(entry) : valueSchema(entry).prefault(entry.default);
    return [name, entry.description ? schema.describe(entry.description) : schema];
  });
  return z.strictObject(Object.fromEntries(entries));
}

/** Building a schema costs far more than using it. */
const schemas: WeakMap<Manifest, z.ZodType<Record<string, ConfigValue>>> = new WeakMap();

export function resolveConfig(manifest: Manifest, given: unknown): Record<string, ConfigValue> {
  const schema = schemas.get(manifest) ?? configSchema(manifest);
  schemas.set(manifest, schema);
  return parseInput(schema, given ?? {}, ["model", "config"]);
}
