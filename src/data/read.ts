// Reads a table from a file's bytes, whatever its name or media type says.
import { invalid } from "../platform/errors.js";
import { listed, quoted, suggest } from "../platform/phrases.js";
import type { ReadOptions } from "./read-options.js";
import { type BuildSettings, buildSheet } from "./reader/builder.js";
import type { Mark } from "./reader/cells.js";
import { type Delimiter, readDelimited } from "./reader/delimited.js";
import { looksLikeJson, readJson } from "./reader/json.js";
import { type Worksheet, readWorkbook } from "./reader/xlsx.js";
import type { Sheet } from "./sheet.js";
import { foldName } from "./table.js";
import { LEGACY_ENCODING, decodeText, startsWith } from "./text.js";

export interface Reading {
  sheet: Sheet;
  /** What was decided about the file's form, for its owner to check. */
  notes: string[];
}

const ZIP: number[] = [0x50, 0x4b, 3, 4];
const OLD_OFFICE: number[] = [0xd0, 0xcf, 0x11, 0xe0];

/** Semicolons are used where the comma is the decimal mark. */
const USUAL_MARKS: Record<Delimiter, Mark[]> = {
  semicolon: [","],
  comma: ["."],
  tab: ["."],
  pipe: ["."],
  space: ["."],
  none: ["."],
};

/** Fixed-width exports pad their cells with a few zero bytes, but hold no other control characters. */
function isBinary(text: string): boolean {
  const head = [...text.slice(0, 4096)];
  const zeros = head.filter((character) => character === "\0").length;
  return zeros > 0 && (4 * zeros > head.length || head.some((character) => character > "\0" && character < "\t"));
}

function holdsNumbers({ grid }: Worksheet): boolean {
  let found = false;
  grid((cells) => (found ||= cells.some((cell) => typeof cell === "number" || /^\s*-?[\d.,]+\s*$/.test(cell))));
  return found;
}

function readSheets(bytes: Uint8Array, name: string | undefined, settings: BuildSettings): Reading {
  const sheets = readWorkbook(bytes);
  if (name !== undefined) {
    const chosen = sheets.find((sheet) => foldName(sheet.name) === foldName(name));
    if (chosen) return buildSheet(chosen.grid, settings);
    throw invalid(
      "sheet",
      `There is no such sheet. ${suggest(
        name,
        sheets.map((sheet) => sheet.name),
      )}`,
    );
  }
  const visible = sheets.filter(({ isHidden }) => !isHidden);
  const [first, ...others] = visible.length > 1 ? visible.filter(holdsNumbers) : visible;
  if (others.length === 0) return buildSheet((first ?? sheets[0]).grid, settings);
  const names = listed([first, ...others].map((sheet) => quoted(sheet.name)));
  throw invalid("sheet", `The sheets ${names} all hold numbers. Set the option sheet to one.`);
}

export function readTable(bytes: Uint8Array, options: ReadOptions = {}, maxValues: number = Infinity): Reading {
  const decimal = options.decimal && ({ point: ".", comma: "," } as const)[options.decimal];
  const settings: BuildSettings = {
    header: options.header,
    decimal,
    dateOrder: options.dateOrder,
    usualMarks: ["."],
    maxValues,
  };
  if (startsWith(bytes, ZIP)) return readSheets(bytes, options.sheet, settings);
  if (startsWith(bytes, OLD_OFFICE))
    throw invalid("file", "It is an old .xls workbook, or one with a password. Save it as xlsx or CSV.");

  const { text, encoding } = decodeText(bytes, options.encoding);
  if (text.trim() === "") throw invalid("file", "It is empty. Send a table as CSV, TSV, JSON or xlsx.");
  if (isBinary(text))
    throw invalid("file", "It is not text or a workbook. Unpack it, or save it as CSV, TSV, JSON or xlsx.");
  if (/^--\S+\ncontent-disposition:/i.test(text.slice(0, 200)))
    throw invalid("file", "It is a form. Send the file itself as the body, as curl --data-binary does.");
  if (looksLikeJson(text)) {
    const { grid, header } = readJson(text);
    return buildSheet(grid, { ...settings, header: options.header ?? header });
  }
  const { grid, delimiter } = readDelimited(text, options.delimiter);
  const reading = buildSheet(grid, { ...settings, usualMarks: USUAL_MARKS[delimiter] });
  if (encoding === LEGACY_ENCODING && !options.encoding)
    reading.notes.push(
      `The file is not Unicode, and was read as ${encoding}. If its names look wrong, set the option encoding.`,
    );
  return reading;
}
