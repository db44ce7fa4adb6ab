// What one cell of a table holds.
import { readDateText } from "../date-text.js";

/** As a file gives it: text to be read, or a number that the format has already read. */
export type RawCell = string | number;

/** Calls `visit` for each row, blank ones included, with the number that a spreadsheet would show beside it. */
export type Grid = (visit: (cells: RawCell[], row: number) => void) => void;

export type Mark = "." | ",";

export type Cell =
  | {
      kind: "number";
      value: number;
      /** The decimal mark that this reading assumes. */
      mark: Mark | null;
      /** Whether the mark could as well separate thousands, as in 1,234. */
      isAmbiguous: boolean;
    }
  /** A malformed cell starts like a number, as "12 kg" and "<0.5" do. */
  | { kind: "blank" | "missing" | "label" | "date" | "malformed"; text: string };

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const WITH_COMMA = /^[+-]?\d*,\d+(?:[eE][+-]?\d+)?$/;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Groups of three, or the Indian groups of two before the last three. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,' ])(?:(?:\d{3}\2)*|(?:\d{2}\2)+)\d{3})(?:([.,])(\d+))?$/;
const MISSING =
  /^(?:na|n\/a|n\.a\.?|<na>|-?nan|nat|null|none|nil|missing|n\.?d\.?|\\n|[+-]?inf(?:inity)?|[.?]|-+|#(?:n\/a|null!|div\/0!|value!|ref!|name\?|num!))$/i;
/** A spreadsheet's errors in any language, such as #WERT! and #N/D, and how Windows prints NaN and infinity. */
const ERROR_VALUE = /^(?:#[¡¿]?\p{Lu}[\p{Lu}\d/_. ]*[!?]|#\p{Lu}\/\p{Lu}|#NV|Err:\d{3}|-?1\.#(?:IND|INF|QNAN)\d*)$/u;
const DATE =
  /^(?:\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{4}[-/ ]?[QWM-]\d{1,2}$|\d{1,2}:\d\d|\d{1,2}[- ]\p{L}{3,9}\.?[- ]\d{2})/u;
const LIKE_A_NUMBER = /^(?:[-+<>~≈≤≥=(\p{Sc} ]|[A-Z]{3} )*[.,]?\d/u;

/** Without stray spaces, invisible characters and the quotes that stop a spreadsheet from converting it. */
export function tidyText(text: string): string {
  const spaced = text
    .replace(/[\u200b-\u200f\u2060\u00ad]|^\0+|(?<!\0)\0+$/g, "")
    .replace(/\s+/g, " ")
    .trim();
  return spaced
    .replace(/^=?"(.*)"$|^'(.*?)'?$/, "$1$2")
    .trim()
    .normalize("NFC");
}

function inAscii(text: string): string {
  return text
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–—‐]/g, "-")
    .replaceAll("’", "'")
    .replace(/(?<=\d)[dD](?=[+-]\d+$)/, "e");
}

function numberCell(text: string, value: number, mark: Mark | null): Cell {
  if (!Number.isFinite(value)) return { kind: "missing", text };
  return { kind: "number", value, mark, isAmbiguous: mark !== null && AMBIGUOUS.test(text) };
}

function readNumber(text: string): Cell | null {
  if (PLAIN.test(text)) return numberCell(text, Number(text), text.includes(".") ? "." : null);
  if (WITH_COMMA.test(text)) return numberCell(text, Number(text.replace(",", ".")), ",");
  const [, whole, separator, mark, fraction = "0"] = GROUPED.exec(text) ?? [];
  if (whole === undefined || mark === separator) return null;
  const implied = { ".": ",", ",": "." }[separator] ?? null;
  return numberCell(text, Number(`${whole.replaceAll(separator, "")}.${fraction}`), (mark ?? implied) as Mark | null);
}

export function readCell(raw: RawCell = ""): Cell {
  if (typeof raw === "number") return numberCell(String(raw), raw, null);
  const quick = readNumber(raw);
  if (quick) return quick;
  const text = tidyText(raw);
  const ascii = inAscii(text);
  if (text === "") return { kind: "blank", text };
  if (/^(true|false)$/i.test(text)) return numberCell(text, Number(text.length === 4), null);
  if (MISSING.test(ascii) || ERROR_VALUE.test(ascii)) return { kind: "missing", text };
  const number = readNumber(ascii);
  if (number) return number;
  const isDate =
    DATE.test(ascii) || (/\d{4}|\d.*[ ,]\d\d$|\d\p{L}{3}\d\d|m$/iu.test(ascii) && readDateText(ascii) !== null);
  return { kind: isDate ? "date" : LIKE_A_NUMBER.test(ascii) ? "malformed" : "label", text };
}

/** Whether a cell that counts as missing is an infinity or an error, which is seldom missing by chance. */
export function isOddity(text: string): boolean {
  return /inf|^[-+]?\d|^#(?!n\/a$|n\/d$|nv$)|^err:/i.test(text) && !/#(IND|QNAN)/.test(text);
}

/** A value beyond a limit of detection, such as "<0.5" or "BLQ". The limit is NaN where it is not given. */
export function readLimit(text: string): { side: "below" | "above"; value: number } | null {
  const [, sign, rest] = /^([<≤>≥])=? ?(.*)$/.exec(text) ?? [];
  if (!sign) return /^(b(lq|ql|dl|ld|l?loq|lod))$/i.test(text) ? { side: "below", value: NaN } : null;
  const [side, limit] = ["<≤".includes(sign) ? ("below" as const) : ("above" as const), readNumber(rest)];
  if (limit?.kind === "number") return { side, value: limit.value };
  return /^([lu]?lo[dq]|m?dl)$/i.test(rest) ? { side, value: NaN } : null;
}

export function isBlank(raw: RawCell): boolean {
  return typeof raw === "string" && !/\d/.test(raw) && tidyText(raw) === "";
}
