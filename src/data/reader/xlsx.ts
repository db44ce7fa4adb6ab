// The worksheets of an Office Open XML workbook. Formulas are read as the values that were last computed.
import { posix } from "node:path";
import { unzipSync } from "fflate";
import { Parser } from "saxen";
import { invalid, messageOf } from "../../platform/errors.js";
import { DAY_SECONDS } from "../date-text.js";
import { formatMoment } from "../dates.js";
import { decodeText } from "../text.js";
import { type Grid, type RawCell, readCell } from "./cells.js";

export interface Worksheet {
  name: string;
  isHidden: boolean;
  grid: Grid;
}

interface Listener {
  open?(tag: string, attributes: () => Record<string, string | undefined>, decode: (text: string) => string): void;
  close?(tag: string): void;
  text?(text: string): void;
}

/** A part is held as one string, and this is near the longest. It also stops a small file that unpacks without end. */
const LARGEST_PART_MB = 500;
/** The built-in formats of dates, among them the East Asian ones, and of times. */
const DATE_FORMATS: number[] = [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58];
const TIME_FORMATS: number[] = [18, 19, 20, 21, 32, 33, 45, 46, 47];
/** A workbook counts days from the end of 1899, or on an old Mac from 1904. */
const DAYS_BEFORE_1970 = { usual: 25_569, mac: 24_107 } as const;
/** The end of the year 9999, a spreadsheet's last. */
const LAST_DAY = 2_957_004;

type Shown = "date" | "time" | undefined;
const LAST_COLUMN = 16_384;

function damaged(reason: string): Error {
  return invalid("file", `It is a zip file, but not a readable xlsx workbook (${reason}). Save it as xlsx or CSV.`);
}

function unpack(bytes: Uint8Array, path: string): Uint8Array | undefined {
  let size = 0;
  let parts: Uint8Array[];
  try {
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean =>
      name === path && (size += originalSize) <= 1e6 * LARGEST_PART_MB;
    parts = Object.values(unzipSync(bytes, { filter }));
  } catch (error) {
    throw damaged(messageOf(error));
  }
  if (size > 1e6 * LARGEST_PART_MB) throw invalid("file", `It unpacks to over ${LARGEST_PART_MB} MB. Save it as CSV.`);
  return parts[0];
}

/** Does nothing for a part that is absent. Tags come without their prefixes. */
function walk(bytes: Uint8Array, path: string, listener: Listener): void {
  const part = unpack(bytes, path);
  if (!part) return;
  const local = (tag: string): string => tag.slice(tag.indexOf(":") + 1);
  new Parser()
    .on("openTag", (tag, attributes, decode) => listener.open?.(local(tag), attributes, decode))
    .on("closeTag", (tag) => listener.close?.(local(tag)))
    .on("text", (text, decode) => listener.text?.(decode(text)))
    .on("error", (error) => {
      throw damaged(error.message.split("\n")[0]);
    })
    .parse(decodeText(part).text);
}

function sharedStrings(bytes: Uint8Array): string[] {
  const strings: string[] = [];
  let [isText, isPhonetic] = [false, false];
  walk(bytes, "xl/sharedStrings.xml", {
    open(tag) {
      if (tag === "si") strings.push("");
      isPhonetic ||= tag === "rPh";
      isText = tag === "t" && !isPhonetic;
    },
    close(tag) {
      isText = false;
      isPhonetic &&= tag !== "rPh";
    },
    text(text) {
      if (isText) strings[strings.length - 1] += text;
    },
  });
  return strings;
}

/** For each style, whether it shows a number as a date or a time. Nothing else tells the two apart. */
function dateStyles(bytes: Uint8Array): Shown[] {
  const formats = new Map<number, Shown>();
  for (const id of DATE_FORMATS) formats.set(id, "date");
  for (const id of TIME_FORMATS) formats.set(id, "time");
  const styles: Shown[] = [];
  let inCellStyles = false;
  walk(bytes, "xl/styles.xml", {
    open(tag, attributes, decode) {
      inCellStyles ||= tag === "cellXfs";
      const { numFmtId, formatCode = "" } = attributes();
      const code = decode(formatCode).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, "");
      const shown = /[yd]/i.test(code) ? "date" : /[hs]|:m/i.test(code) ? "time" : /m/i.test(code) ? "date" : undefined;
      if (tag === "numFmt") formats.set(Number(numFmtId), shown);
      if (tag === "xf" && inCellStyles) styles.push(formats.get(Number(numFmtId)));
    },
    close(tag) {
      inCellStyles &&= tag !== "cellXfs";
    },
  });
  return styles;
}

function columnIndex(reference: string): number {
  let index = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) index = 26 * index + reference.charCodeAt(i) - 64;
  return index - 1;
}

/** A serial number holds a time only to within a microsecond or so, and is rounded to a millisecond. */
function momentText(serial: number, shown: Shown, offset: number): string | null {
  if (!shown || !(serial >= 0 && serial < LAST_DAY)) return null;
  // A time that is shown alone may still have a date, but no duration is as long as the years since 1927.
  const isTime = shown === "time" && serial < 10_000;
  return formatMoment(Math.round(1000 * DAY_SECONDS * (isTime ? serial : serial - offset)) / 1000, isTime);
}

function cellValue(text: string, type: string, moment: string | null, strings: string[]): RawCell {
  if (text === "") return "";
  if (type === "s") return strings[Number(text)] ?? "";
  if (type !== "n" && type !== "b") return type === "e" && readCell(text).kind !== "missing" ? "#VALUE!" : text;
  return moment ?? Number(text);
}

function gridOf(bytes: Uint8Array, path: string, offset: number): Grid {
  return (visit) => {
    const [strings, dates] = [sharedStrings(bytes), dateStyles(bytes)];
    let cells: RawCell[] = [];
    let [row, column, type, style, value, isValue] = [0, -1, "n", 0, "", false];
    walk(bytes, path, {
      open(tag, attributes) {
        isValue = tag === "v" || tag === "t";
        if (tag === "row") [cells, row, column] = [[], Number(attributes().r ?? row + 1), -1];
        // A formula that was never computed has no value, which must not pass for an empty cell.
        if (tag === "f" && type === "n") type = "f";
        if (tag !== "c") return;
        const { r, t = "n", s = 0 } = attributes();
        [column, type, style, value] = [r ? columnIndex(r) : column + 1, t, Number(s), ""];
        if (column < 0 || column >= LAST_COLUMN) throw damaged(`row ${row} has a cell out of range`);
      },
      text(text) {
        if (isValue) value += text;
      },
      close(tag) {
        isValue = false;
        if (tag === "row") visit(cells, row);
        if (tag !== "c" || (value === "" && type !== "f")) return;
        while (cells.length < column) cells.push("");
        const moment = momentText(Number(value), dates[style], offset);
        cells[column] = value === "" ? "#UNCOMPUTED!" : cellValue(value, type === "f" ? "n" : type, moment, strings);
      },
    });
  };
}

export function readWorkbook(bytes: Uint8Array): Worksheet[] {
  const paths = new Map<string | undefined, string>();
  walk(bytes, "xl/_rels/workbook.xml.rels", {
    open(_tag, attributes) {
      const { Id, Target } = attributes();
      if (Target) paths.set(Id, posix.resolve("/xl", Target).slice(1));
    },
  });
  const sheets: Worksheet[] = [];
  let offset: number = DAYS_BEFORE_1970.usual;
  walk(bytes, "xl/workbook.xml", {
    open(tag, attributes, decode) {
      if (tag === "workbookPr" && /^(1|true)$/.test(attributes().date1904 ?? "")) offset = DAYS_BEFORE_1970.mac;
      if (tag !== "sheet") return;
      const { name = "", state = "visible", ...rest } = attributes();
      const path = paths.get(Object.entries(rest).find(([key]) => key.endsWith(":id"))?.[1]);
      if (path) sheets.push({ name: decode(name), isHidden: state !== "visible", grid: gridOf(bytes, path, offset) });
    },
  });
  if (sheets.length === 0) throw damaged("it has no worksheet");
  return sheets;
}
