// How a covariate of text or dates became numbers, and the way back.
import { z } from "zod";
import type { Warning } from "../platform/errors.js";
import { counted, listed, quoted } from "../platform/phrases.js";
import { maximum, minimum } from "../stats/samples/describe.js";
import { DAY_SECONDS, type DateOrder, readDateText } from "./date-text.js";
import { formatMoment, readMoments } from "./dates.js";
import { foldName } from "./table.js";

export const codingSchema = z.union([
  z.object({ levels: z.array(z.string()).describe("The labels that the codes 0, 1 and so on stand for.") }),
  z.object({ origin: z.string().describe("The earliest date or time, from which the days are counted.") }),
]);

export type Coding = z.output<typeof codingSchema>;

export interface Coded {
  values: Float64Array;
  coding: Coding;
}

/** Codes from 0, in order of first appearance. NaN stays NaN. */
export function asLevels(
  values: Float64Array,
  labelOf: (value: number) => string,
): Coded & { coding: { levels: string[] } } {
  const codes = new Map<number, number>();
  for (const value of values) if (!Number.isNaN(value) && !codes.has(value)) codes.set(value, codes.size);
  return { values: values.map((value) => codes.get(value) ?? NaN), coding: { levels: [...codes.keys()].map(labelOf) } };
}

/** Days since the earliest. */
export function asDays(seconds: Float64Array, isTime: boolean): Coded {
  const first = minimum(seconds.filter(Number.isFinite));
  return {
    values: seconds.map((value) => (value - first) / DAY_SECONDS),
    coding: { origin: Number.isFinite(first) ? formatMoment(first, isTime) : "" },
  };
}

/** From the start of 1970, or from midnight for a time alone. */
export function originSeconds({ origin }: { origin: string }): number {
  return readDateText(origin)?.readings["year-first"] ?? 0;
}

/** New labels or dates in the coding of a job's own. A label that it does not have gives NaN. */
export function encoded(coding: Coding, texts: readonly string[], field: string, order?: DateOrder): Float64Array {
  if ("levels" in coding) {
    const codes = new Map(coding.levels.map((level, code) => [level, code]));
    return Float64Array.from(texts, (text) => codes.get(text) ?? NaN);
  }
  const origin = originSeconds(coding);
  const { seconds } = readMoments(texts, order, "of dates", field);
  return Float64Array.from(seconds, (value) => (value - origin) / DAY_SECONDS);
}

/** Colour codes, HTML and Markdown that were pasted with a label. */
const MARKUP = /\p{Cc}\[[\d;]*m|<\/?\w+>|&nbsp;|^[*_`]+|[*_`]{2,}$/gu;

/** Why two labels may be one group, or null. */
function doubtAbout(levels: readonly string[]): string | null {
  const spellings = new Map<string, string>();
  for (const level of levels) {
    if (level.includes("\ufffd"))
      return `${quoted(level)} has a damaged character, and was taken as a group of its own`;
    const key = foldName(level.replace(MARKUP, ""));
    const twin = spellings.get(key);
    if (twin !== undefined) return `${quoted(twin)} and ${quoted(level)} were taken as different groups`;
    spellings.set(key, level);
  }
  return null;
}

export function codingWarnings(name: string, coding: Coding): Warning[] {
  const how =
    "origin" in coding
      ? `days since ${coding.origin}`
      : `a code from 0 for its ${counted(coding.levels.length, "label")}: ${listed(coding.levels.map(quoted), "and", 4)}`;
  const note: Warning = { code: "covariate-coded", message: `The model gets ${quoted(name)} as ${how}.` };
  const doubt = "levels" in coding && doubtAbout(coding.levels);
  const message = `In ${quoted(name)}, ${doubt}. Spell each group in one way.`;
  return doubt ? [note, { code: "labels-alike", message }] : [note];
}

export function isCompactDate(value: number): boolean {
  return value > 19e6 && value < 21e6 && readDateText(String(value)) !== null;
}

/** Dates that a file holds as 20240331, as a spreadsheet's serial numbers or as seconds since 1970 look like any number. */
export function dateLikeWarnings(name: string, values: Float64Array): Warning[] {
  const [low, high] = [minimum(values), maximum(values)];
  const isCompact = values.every(isCompactDate);
  const isNamedSo = /(^|[^a-z])(dates?|datum|fecha|datetime|timestamp)($|[^a-z])/i.test(name);
  if (!isCompact && !(isNamedSo && low > 10_000)) return [];
  const cure = isCompact ? 'set dateOrder to "year-first"' : "write them as 2024-03-31 is";
  const message = `The model gets ${quoted(name)} as the numbers ${low} to ${high}. If they are dates, ${cure}, and it will get days since the earliest.`;
  return [{ code: "dates-as-numbers", message }];
}
