// A column of dates or times, read in one way throughout.
import { invalid } from "../platform/errors.js";
import { listed, quoted } from "../platform/phrases.js";
import { DATE_ORDERS, DAY_SECONDS, type DateOrder, type DateText, namesMonth, readDateText } from "./date-text.js";

/** Years of two digits that spread over more than this may lie on either side of the turn of the century. */
const LONGEST_SHORT_SPAN: number = 50 * 365 * DAY_SECONDS;

export interface Moments {
  /** From the start of 1970, one for each text. */
  seconds: number[];
  /** Whether they are times with no date. */
  isTime: boolean;
}

/** Whether text that could not be read was still meant as a date, and so must not pass for a label. */
export function resemblesDate(text: string): boolean {
  return (
    /\d[-/.]\d{1,2}[-/.]\d|\d:\d\d|\d\d?[- ]\p{L}{3,}\.?[- ]\d{4}/u.test(text) || (/\d/.test(text) && namesMonth(text))
  );
}

export function formatMoment(seconds: number, isTime: boolean = false): string {
  const text = new Date(Math.round(1000 * seconds)).toISOString().replace(/(\.000)?Z$/, "");
  if (isTime) return `${String(Math.floor(seconds / 3600)).padStart(2, "0")}${text.slice(13)}`;
  return text.replace("T00:00:00", "");
}

function spanOf(seconds: readonly number[]): number {
  return seconds.reduce((a, b) => Math.max(a, b), -Infinity) - seconds.reduce((a, b) => Math.min(a, b), Infinity);
}

/** Two cells that show the column to be written in two ways, with the cure. */
function findMixture(texts: readonly string[], cells: DateText[]): string | null {
  const tests: [(cell: DateText) => boolean, string][] = [
    [({ form }) => form === "time", "Give every cell a date, or none."],
    [({ hasZone }) => hasZone, "Give every cell a time zone, or none."],
    [
      ({ form }) => form === "numbers",
      "A spreadsheet does that when it converts only some, and may have swapped their day and month. Write them all in one way.",
    ],
  ];
  for (const [test, cure] of tests) {
    const odd = cells.findIndex((cell) => test(cell) !== test(cells[0]));
    if (odd >= 0) return `holds both ${quoted(texts[0])} and ${quoted(texts[odd])}. ${cure}`;
  }
  return null;
}

/** Refuses, at `field`, texts that are not all dates or that two orders would read differently. */
export function readMoments(
  texts: readonly string[],
  given: DateOrder | undefined,
  column: string,
  field: string,
): Moments {
  const refusal = (complaint: string): Error => invalid(field, `Column ${column} ${complaint}`);
  const cells = texts.map((text) => {
    const cell = readDateText(text);
    if (cell) return cell;
    throw refusal(`holds ${quoted(text)}, which is not a whole and real date or time. Write it as 2024-03-31 is.`);
  });
  const mixture = findMixture(texts, cells);
  if (mixture) throw refusal(mixture);

  const orders = given ? [given] : DATE_ORDERS;
  const misfits = orders.map((order) => cells.findIndex(({ readings }) => readings[order] === undefined));
  const whole = orders
    .filter((_, k) => misfits[k] < 0)
    .map((order) => ({ order, seconds: cells.map(({ readings }) => readings[order] ?? NaN) }));
  if (whole.length === 0) {
    const which = orders.slice(0, 2).map((order, k) => `${quoted(texts[misfits[k]])} is not ${order}`);
    throw refusal(`fits no one order: ${listed(which)}. Mend the dates${given ? ", or dateOrder" : ""}.`);
  }
  // A year of two digits seldom comes first, and is ruled out if it would scatter the dates over more years.
  const [chosen, ...others] = whole.filter(
    ({ order, seconds }, k) => k === 0 || order !== "year-first" || spanOf(seconds) <= spanOf(whole[0].seconds),
  );
  for (const other of others) {
    const at = other.seconds.findIndex((value, i) => value !== chosen.seconds[i]);
    if (at < 0) continue;
    const [ways, options] = [[chosen, other].map(({ seconds }) => formatMoment(seconds[at])), [chosen, ...others]];
    throw refusal(
      `holds ${quoted(texts[at])}, which may be ${listed(ways, "or")}. Set dateOrder to ${listed(
        options.map(({ order }) => quoted(order)),
        "or",
      )} in the job.`,
    );
  }
  if (cells.some(({ hasShortYear }) => hasShortYear) && spanOf(chosen.seconds) > LONGEST_SHORT_SPAN)
    throw refusal("has years of two digits that may belong to either century. Write them with four.");
  return { seconds: chosen.seconds, isTime: cells[0]?.form === "time" };
}
