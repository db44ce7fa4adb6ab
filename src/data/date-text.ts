// What one cell says of a date and a time. Whether its day or its month comes first is for the whole column to settle.

export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

type Day = [year: number, month: number, day: number];

export interface DateText {
  /** Seconds from the start of 1970 under each order in which it is a real date. A time alone counts from midnight. */
  readings: Partial<Record<DateOrder, number>>;
  /** "plain" needs no order, "numbers" is as 03/04/2024 and "time" has no date. */
  form: "plain" | "numbers" | "time";
  hasShortYear: boolean;
  hasZone: boolean;
}

export const DAY_SECONDS = 86_400;
const LONGEST = 64;
const LANGUAGES: readonly string[] = ["en", "de", "fr", "es", "it", "pt", "nl", "sv", "da", "nb"];
/** As POSIX reads a year of two digits. */
const FIRST_OF_1900S = 69;

const TIME =
  /(?:^|[ t_]|, ?| at )(\d{1,4}):(\d\d)(?::(\d\d(?:[.,]\d{1,9})?))?(?: ?([ap])\.? ?m\.?)?(?: ?(z|utc|gmt)|(?: ?(?:utc|gmt))? ?([+-])(\d\d):?(\d\d)?)?$/;
const HOUR_ALONE = /(?<![\d:.])(\d{1,2}) ?([ap]m)$/;
/** As C and Python print a moment, with the year last. */
const YEAR_AFTER_TIME = /^(.*) (\d\d:\d\d:\d\d(?: utc| gmt)?) (\d{4})$/;

let words: { months: Map<string, number>; weekdays: Set<string> } | undefined;

function folded(word: string): string {
  return word
    .normalize("NFD")
    .replace(/[\p{M}.]/gu, "")
    .toLowerCase();
}

/** Loaded when first needed, since most tables name no month. */
function knownWords(): NonNullable<typeof words> {
  if (words) return words;
  const [months, weekdays] = [
    new Map([
      ["sept", 9],
      ["mrz", 3],
    ]),
    new Set(["tues", "thur", "thurs"]),
  ];
  for (const language of LANGUAGES) {
    for (const style of ["long", "short"] as const) {
      const month = new Intl.DateTimeFormat(language, { month: style, timeZone: "UTC" });
      const weekday = new Intl.DateTimeFormat(language, { weekday: style, timeZone: "UTC" });
      for (let i = 0; i < 12; i++) months.set(folded(month.format(Date.UTC(2001, i, 15))), i + 1);
      for (let i = 1; i <= 7; i++) weekdays.add(folded(weekday.format(Date.UTC(2001, 0, i))));
    }
  }
  return (words = { months, weekdays });
}

export function namesMonth(text: string): boolean {
  return (text.match(/\p{L}{3,}/gu) ?? []).some((word) => knownWords().months.has(folded(word)));
}

function secondsOf([year, month, day]: Day): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  return year >= 1000 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? +date / 1000 : undefined;
}

function yearOf(digits: string): number {
  if (digits.length !== 2) return digits.length === 4 ? Number(digits) : NaN;
  return Number(digits) + (Number(digits) < FIRST_OF_1900S ? 2000 : 1900);
}

type DayText = Pick<DateText, "form" | "hasShortYear"> & { days: Partial<Record<DateOrder, Day>> };

function plain(day: Day): DayText {
  return { form: "plain", hasShortYear: false, days: Object.fromEntries(DATE_ORDERS.map((order) => [order, day])) };
}

/** The Monday of an ISO week: the first week is the one that holds 4 January. */
function mondayOf(year: number, week: number): Day {
  const weekday = (new Date(Date.UTC(year, 0, 4)).getUTCDay() + 6) % 7;
  const date = new Date(Date.UTC(year, 0, 4 - weekday + 7 * (week - 1)));
  return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
}

/** A week, a month or a quarter stands for its first day. */
function readPeriod(text: string): Day | null {
  const [, year, unit, count] =
    /^(\d{4})(?:[-/ ]?([qwm])|[-/])(\d{1,2})$/.exec(text.replace(/^(q\d|\d\d?)[-/ ](\d{4})$/, "$2-$1")) ?? [];
  if (!year) return null;
  if (unit === "w") return +count >= 1 && +count <= 53 ? mondayOf(+year, +count) : null;
  return [+year, unit === "q" ? 3 * +count - 2 : +count, 1];
}

function readNumbers(text: string): DayText | null {
  const [, a, , b, c] =
    /^(\d{1,4})([-/.]|\. )(\d{1,2})\2(\d{1,4})\.?$/.exec(text) ?? /^(\d{4})()(\d\d)(\d\d)$/.exec(text) ?? [];
  if (!a) return null;
  if (a.length === 4) return plain([+a, +b, +c]);
  const days: DayText["days"] = { "day-first": [yearOf(c), +b, +a], "month-first": [yearOf(c), +a, +b] };
  if (c.length <= 2) days["year-first"] = [yearOf(a), +b, +c];
  return { form: "numbers", hasShortYear: c.length < 4, days };
}

function readWords(text: string): DayText | null {
  const { months, weekdays } = knownWords();
  const tokens = folded(text.replaceAll(".", " ").replace(/(?<=\d)(st|nd|rd|th|er)\b|\b(of|del?)\b/g, " ")).match(
    /\d+|\p{L}+/gu,
  ) ?? [""];
  const hasWeekday = weekdays.has(tokens[0]) && tokens.slice(1).some((token) => months.has(token));
  const parts = tokens.slice(Number(hasWeekday));
  const at = parts.findIndex((token) => months.has(token));
  const numbers = parts.filter((token) => /^\d/.test(token));
  if (at < 0 || numbers.length !== parts.length - 1) return null;
  const [month, [a, b]] = [months.get(parts[at]) ?? NaN, numbers];
  if (numbers.length === 1) return a.length === 4 ? plain([+a, month, 1]) : null;
  if (numbers.length !== 2) return null;
  if (a.length === 4) return plain([+a, month, +b]);
  const usual = plain([yearOf(b), month, +a]);
  if (b.length === 4) return usual;
  if (at === 1) usual.days["year-first"] = [yearOf(a), month, +b];
  return { ...usual, hasShortYear: true };
}

function readDay(text: string): DayText | null {
  const period = readPeriod(text);
  if (period) return plain(period);
  const bare = text.replace(/^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/, "$1-$2-$3");
  const [, weekday, rest] = /^(\p{L}+)\.?,? (\d.*)$/u.exec(bare) ?? [];
  const numbers = readNumbers(weekday && knownWords().weekdays.has(folded(weekday)) ? rest : bare);
  return numbers ?? (/\p{L}{3}/u.test(bare) ? readWords(bare) : null);
}

/** Seconds from midnight in UTC. A time alone may be a duration, of more than a day. */
function readTime(match: RegExpExecArray): number {
  const [, hours, minutes, seconds = "0", half, , sign, zoneHours = "0", zoneMinutes = "0"] = match;
  const second = Number(seconds.replace(",", "."));
  const mostHours = half ? 12 : match.index === 0 ? Infinity : 24;
  if (+hours > mostHours || +minutes > 59 || second >= 61) return NaN;
  const hour = half ? (+hours % 12) + (half === "p" ? 12 : 0) : +hours;
  return 3600 * hour + 60 * +minutes + second - (sign === "-" ? -60 : 60) * (60 * +zoneHours + +zoneMinutes);
}

/** Null for text that is no real date or time in any order, or is over 64 characters long. */
export function readDateText(given: string): DateText | null {
  if (given.length > LONGEST) return null;
  const text = given
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[−–—‐]/g, "-")
    .replace(YEAR_AFTER_TIME, "$1 $3 $2")
    .replace(HOUR_ALONE, "$1:00 $2")
    .replace(/^(\d{8}t\d\d)(\d\d)(\d\d)/, "$1:$2:$3")
    .replace(/^(\d\d[a-z]{3}\d{2,4}):/, "$1 ");
  const time = TIME.exec(text);
  const seconds = time ? readTime(time) : 0;
  const hasZone = Boolean(time?.[5] ?? time?.[6]);
  if (Number.isNaN(seconds)) return null;
  const day =
    time?.index === 0 ? { ...plain([1970, 1, 1]), form: "time" as const } : readDay(text.slice(0, time?.index));
  const readings: DateText["readings"] = {};
  for (const order of DATE_ORDERS) {
    const midnight = day?.days[order] && secondsOf(day.days[order]);
    if (midnight !== undefined) readings[order] = midnight + seconds;
  }
  return day && Object.keys(readings).length > 0
    ? { readings, form: day.form, hasShortYear: day.hasShortYear, hasZone }
    : null;
}
