// Where the header and the data begin, judged from a table's first rows.
import { invalid } from "../../platform/errors.js";
import { type Cell, type RawCell, readCell, tidyText } from "./cells.js";

/** A row that is not blank, without its trailing blank cells. */
export interface SampleRow {
  row: number;
  raw: RawCell[];
}

export interface Layout {
  header: SampleRow | null;
  /** The index in the sample of the first row of data. */
  start: number;
  /** The columns that mostly hold numbers. */
  numeric: number[];
}

interface Judged extends SampleRow {
  cells: Cell[];
}

const UNITS = /^[([].*[)\]]$/;
/** One factor of a unit that is written without brackets, such as the mg or the m2 of mg/m2. */
const BARE_UNIT =
  /^(?:[kcdmµμunp]?(?:m|g|s|l|L|M|mol|Pa|Hz|V|A|W|J|N)|sec|min|h|hr|d|days?|weeks?|years?|yr|ha|K|°[CF]?|deg ?[CF]?|%|ppm|ppb|counts?)(?:\^?-?\d|[²³])?$/;
const RULE = /^:?-{3,}:?$/;

/** Text with a number in it, such as "about 12", which is a spoilt value and not a name. */
const SPOILT = /(^|\s)-?\d+([.,]\d+)?(\s|$)/;

function isUnits({ raw }: SampleRow): boolean {
  return raw.includes("-") || raw.every((cell) => cell === "" || UNITS.test(String(cell)));
}

/** Such a row could as well be names, so it counts only right below a row of names that is as full. */
function isBareUnits(row: SampleRow, above: SampleRow | undefined): boolean {
  if (above?.row !== row.row - 1 || isComment(above.raw)) return false;
  const units = namesIn(row);
  const names = namesIn(above);
  const isUnit = (text: string): boolean => text.split(/[/·]/).every((factor) => BARE_UNIT.test(factor));
  return (
    names.length > 1 && units.every((unit, j) => unit === "" || (Boolean(names[j]) && (unit === "-" || isUnit(unit))))
  );
}

/** The line that Markdown and database shells draw below the names. */
function isRule({ raw }: SampleRow): boolean {
  const cells = raw.map((cell) => String(cell).trim()).filter(Boolean);
  return cells.length > 1 && cells.every((cell) => RULE.test(cell));
}

/**
 * A first row with no number, and dashes where the numbers go. It gives no units, and is not an observation that is
 * missing, unless another of its cells names a group or a date.
 */
export function isDashes({ raw }: SampleRow, below: SampleRow | undefined): boolean {
  const texts = raw.map((cell) => tidyText(String(cell)));
  const isDash = (text: string): boolean => /^[-−–—]+$/.test(text);
  const isUnit = (text: string, j: number): boolean =>
    UNITS.test(text) || (readCell(text).kind === "label" && readCell(below?.raw[j]).kind === "date");
  return texts.some(isDash) && texts.every((text, j) => text === "" || isDash(text) || isUnit(text, j));
}

export function isComment(raw: readonly RawCell[]): boolean {
  const [first] = raw;
  if (typeof first !== "string" || !/^\s*#/.test(first) || readCell(first).kind === "missing") return false;
  // A row whose label is a number sign and a digit is data.
  return !/^\s*#\d/.test(first) || raw.length === 1;
}

function numericColumns(rows: Judged[]): number[] {
  const body = rows.slice(Math.floor(rows.length / 2));
  const width = Math.max(0, ...body.map(({ cells }) => cells.length));
  const count = (list: Judged[], j: number, ...kinds: Cell["kind"][]): number =>
    list.filter(({ cells }) => kinds.includes(cells[j]?.kind)).length;
  const holdsNumbers = (list: Judged[], j: number): boolean =>
    count(list, j, "number", "malformed") >= Math.max(1, count(list, j, "label", "date"));
  return Array.from({ length: width }, (_, j) => j).filter((j) => holdsNumbers(body, j) || holdsNumbers(rows, j));
}

function isRun(cells: Cell[], from: number): boolean {
  return cells.every((cell, j) => cell.kind === "number" && cell.mark === null && cell.value === from + j);
}

/** A header of numbers: years, or the 0, 1, 2 that pandas writes for columns with no names. */
function isNumberedHeader([first, ...rest]: Judged[]): boolean {
  const hasCorner = first.cells[0].kind !== "number";
  const cells = first.cells.slice(hasCorner ? 1 : 0);
  const from = cells[0]?.kind === "number" ? cells[0].value : NaN;
  if (rest.length === 0 || !isRun(cells, from)) return false;
  if (from >= 1900 && from <= 2100) return cells.length > 2 || (cells.length > 1 && hasCorner);
  if (from !== 0) return false;
  if (first.cells[0].kind === "blank") return true;
  const fractions = rest.every((row) => row.cells.every((cell) => cell.kind === "number" && cell.mark !== null));
  const isRepeated = rest.some((row) => row.cells[0].kind === "number" && row.cells[0].value === 0);
  if (!fractions || isRepeated || rest.length < 5) return false;
  if (cells.length > 1) return true;
  throw invalid(
    "header",
    `Row ${first.row}, column 1: the 0 may be a value, or the name that pandas gives an unnamed column. Set header to ${first.row} if it is a name, or to 0 if the file has none.`,
  );
}

function guessStart(rows: Judged[], numeric: number[]): { header: Judged | null; first: Judged | undefined } {
  const kinds = ({ cells }: Judged): Cell["kind"][] => numeric.map((j) => cells[j]?.kind ?? "blank");
  const isNames = (row: Judged): boolean =>
    kinds(row).includes("label") && !kinds(row).includes("number") && !isComment(row.raw);
  const givesUnits = (row: Judged): boolean =>
    isRule(row) || (isNames(row) && (isUnits(row) || isBareUnits(row, rows[rows.indexOf(row) - 1])));
  const isValues = (row: Judged): boolean =>
    !isComment(row.raw) &&
    !kinds(row).includes("label") &&
    kinds(row).some((kind) => kind !== "blank" && kind !== "date");
  const filled = ({ cells }: Judged): number => cells.filter(({ kind }) => kind !== "blank").length;
  const width = filled(rows[Math.floor(rows.length / 2)]);
  const isWide = (row: Judged): boolean => filled(row) >= Math.min(width, Math.max(2, width - 1));

  // A narrow row of values, such as a year in a title, is not yet the data if names come right after it.
  const isEarly = (row: Judged, i: number): boolean =>
    (!isWide(row) || !kinds(row).includes("number")) &&
    rows.slice(i + 1, i + 4).some((next) => isNames(next) && isWide(next));
  const found = rows.findIndex((row, i) => isValues(row) && !isEarly(row, i));
  const before = found < 0 ? rows : rows.slice(0, found);
  const isSpoilt = ({ raw, row }: Judged, i: number): boolean =>
    i > 0 && before[i - 1].row === row - 1 && isWide(before[i - 1]) && raw.length === 1 && SPOILT.test(String(raw[0]));
  const names = before.filter((row, i) => isNames(row) && !givesUnits(row) && !isSpoilt(row, i));
  const fitting = (row: Judged): boolean => isWide(row) || row.cells.length >= width - 1;
  const header =
    names.findLast(isWide) ??
    names.findLast(fitting) ??
    before.findLast((row) => !isComment(row.raw) && isWide(row)) ??
    before.findLast((row) => isComment(row.raw) && width > 1 && row.cells.length === width);
  if (header) {
    const after = rows.slice(rows.indexOf(header) + 1).filter(({ raw }) => !isComment(raw));
    return {
      header,
      first: after.find((row) => !givesUnits(row)),
    };
  }
  const body = rows.slice(Math.max(found, 0));
  return isNumberedHeader(body) ? { header: body[0], first: body[1] } : { header: null, first: body[0] };
}

export const NO_NUMBERS =
  "It has no column of numbers. Send a table as CSV, TSV, JSON or xlsx, with at least one row of data.";

/** `headerRow` is the user's word on it: a row's number, or 0 for none. */
export function findLayout(sample: SampleRow[], headerRow: number | undefined): Layout {
  const rows = sample.map((row) => ({ ...row, cells: row.raw.map((raw) => readCell(raw)) }));
  const numeric = numericColumns(rows.filter(({ raw, row }) => !isComment(raw) && row > (headerRow ?? 0)));
  if (numeric.length === 0 && !headerRow) throw invalid("file", NO_NUMBERS);
  if (headerRow === undefined) {
    const { header, first } = guessStart(rows, numeric);
    return { header, start: first ? rows.indexOf(first) : rows.length, numeric };
  }
  const index = rows.findIndex(({ row }) => row === headerRow);
  if (index < 0 && headerRow > 0)
    throw invalid("header", `Row ${headerRow} is blank, or too far down. Give the row of the names.`);
  const [header = null, next] = index < 0 ? [] : rows.slice(index);
  const isWords = next?.cells.some(({ kind }) => kind === "label") && !next.cells.some(({ kind }) => kind === "number");
  const hasUnits =
    next &&
    numeric.length > 0 &&
    (isRule(next) ||
      (isWords && (isUnits(next) || (numeric.length > 1 && numeric.every((j) => next.cells[j]?.kind === "label")))));
  return { header, start: index + (hasUnits ? 2 : 1), numeric };
}

export function namesIn({ raw }: SampleRow): string[] {
  return raw.map((cell, j) =>
    tidyText(j === 0 && isComment(raw) && raw[0] !== "#" ? String(cell).replace("#", "") : String(cell)),
  );
}
