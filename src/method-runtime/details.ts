// The vocabulary in which a method describes its `details`.
import { z } from "zod";

/** Every field is optional, since a job that is stopped early has only some. */
export function detailsOf<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<{ [Key in keyof Shape]: z.ZodOptional<Shape[Key]> }> {
  return z.strictObject(shape).partial();
}

/** The details that a function's schema describes, as a result holds them. */
export type DetailsOf<Schema extends () => z.ZodType> = z.output<ReturnType<Schema>>;

export function number(meaning: string): z.ZodNumber {
  return z.number().describe(meaning);
}

export function text(meaning: string): z.ZodString {
  return z.string().describe(meaning);
}

export function numbers(): z.ZodArray<z.ZodNumber> {
  return z.array(z.number());
}

/** A shape of plain numbers. */
export function figures<Key extends string>(...keys: Key[]): Record<Key, z.ZodNumber> {
  return Object.fromEntries(keys.map((key) => [key, z.number()])) as Record<Key, z.ZodNumber>;
}

export function listOf<Shape extends z.ZodRawShape>(meaning: string, shape: Shape): z.ZodArray<z.ZodObject<Shape>> {
  return z.array(z.strictObject(shape)).describe(meaning);
}

/** A list with an entry for each parameter, summary or model. */
export function byName<Shape extends z.ZodRawShape>(
  meaning: string,
  shape: Shape,
): z.ZodArray<z.ZodObject<Shape & { name: z.ZodString }>> {
  return listOf(meaning, { name: z.string(), ...shape });
}

/** Numbers by probability or by parameter. */
export function keyed(): z.ZodRecord<z.ZodString, z.ZodNumber> {
  return z.record(z.string(), z.number());
}

/** The details of a method that ran inside this one. */
export function inner(meaning: string): z.ZodRecord<z.ZodString, z.ZodUnknown> {
  return z.record(z.string(), z.unknown()).describe(meaning);
}
