import { z } from "zod";
import { InvalidInput, type Issue } from "./errors.js";
import { isLarge, stoppingAtFirstFault } from "./first-fault.js";
import { quoted, suggest } from "./phrases.js";

type Path = readonly PropertyKey[];

export function fieldName(path: Path): string {
  return path
    .map((part, i) => (typeof part === "number" ? `[${part}]` : `${i > 0 ? "." : ""}${String(part).slice(0, 200)}`))
    .join("");
}

function kindOf(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "string") return `the text ${quoted(value)}`;
  return typeof value === "number" || typeof value === "boolean" ? String(value) : "an object";
}

const EXPECTED: Record<string, string> = {
  int: "a whole number",
  number: "a finite number",
  string: "a string",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "an object",
  record: "an object",
};

function choiceMessage(given: unknown, choices: readonly unknown[]): string {
  const cure = suggest(typeof given === "string" ? given : "", choices.map(String));
  return given === undefined ? `This is required. ${cure}` : `It cannot be ${kindOf(given)}. ${cure}`;
}

/** Rewords zod's messages so that each names a cure. Messages set on a schema take precedence. */
function reword(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type": {
      const expected = EXPECTED[issue.expected] ?? issue.expected;
      return issue.input === undefined
        ? `This is required. Give ${expected}.`
        : `It cannot be ${kindOf(issue.input)}. Give ${expected}.`;
    }
    case "unrecognized_keys": {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return `This field is unknown. ${known.length > 0 ? suggest(issue.keys[0], known) : "Remove it."}`;
    }
    case "invalid_value":
      return choiceMessage(issue.input, issue.values);
    case "invalid_union": {
      const { discriminator, options } = issue as { discriminator?: string; options?: unknown[] };
      if (!discriminator || !options) return undefined;
      return choiceMessage((issue.input as Record<string, unknown>)[discriminator], options);
    }
    case "too_small":
    case "too_big": {
      const small = issue.code === "too_small";
      const bound = String(small ? issue.minimum : issue.maximum);
      const relation = small ? (issue.inclusive ? "at least" : "more than") : issue.inclusive ? "at most" : "less than";
      const unit = issue.origin === "array" ? " items" : issue.origin === "string" ? " characters" : "";
      return `It is too ${small ? "small" : "large"}. Give ${relation} ${bound}${unit}.`;
    }
    default:
      return undefined;
  }
}

/** How well a branch of a union fits: one that got past the outer type and choice is the one that the user meant. */
function depthOf(issues: readonly z.core.$ZodIssue[], input: unknown): number {
  const depths = issues.map((issue) => {
    if (issue.path.length > 0) return 2 + issue.path.length;
    if (issue.code === "invalid_type") return 0;
    return issue.code === "invalid_value" && typeof input !== "string" ? 0 : 2;
  });
  return depths.reduce((a, b) => Math.min(a, b)) - issues.length / 1e9;
}

function flatten(issues: readonly z.core.$ZodIssue[], prefix: Path): Issue[] {
  return issues.slice(0, 20).flatMap((issue): Issue[] => {
    const path = [...prefix, ...issue.path];
    if (issue.code === "unrecognized_keys") {
      return issue.keys.slice(0, 10).map((key, i) => ({
        field: fieldName([...path, key]),
        message: i === 0 ? issue.message : "This field is unknown. Remove it.",
      }));
    }
    if (issue.code === "invalid_key") return flatten(issue.issues, path);
    if (issue.code === "invalid_union" && issue.errors.length > 0) {
      const depths = issue.errors.map((branch) => depthOf(branch, issue.input));
      const best = Math.max(...depths);
      if (best > 0 || issue.message === "Invalid input") return flatten(issue.errors[depths.indexOf(best)], path);
    }
    return [{ field: fieldName(path), message: issue.message }];
  });
}

/** Parses, or throws an `InvalidInput` that names each field, under `prefix`, and its cure. */
export function parseInput<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  prefix: Path = [],
): z.output<Schema> {
  const parsed = schema.safeParse(input, {
    error: reword,
    reportInput: true,
    ...(isLarge(input) && stoppingAtFirstFault(schema)),
  });
  if (parsed.success) return parsed.data;
  throw new InvalidInput(flatten(parsed.error.issues, prefix).slice(0, 20));
}

/** Runs a check whose field names are relative to `prefix`. */
export async function within<T>(prefix: string, check: () => T | Promise<T>): Promise<T> {
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    throw new InvalidInput(
      error.issues.map(({ field, message }) => ({ field: field ? `${prefix}.${field}` : prefix, message })),
    );
  }
}

/** A name that is safe in a constraint, a generated source file and a column heading. */
export const identifierSchema = z
  .string()
  .regex(
    /^[\p{L}][\p{L}\p{N}_]{0,63}$/u,
    "A name starts with a letter and holds up to 64 letters, digits and underscores.",
  );
