// Gathers one column's cells, and says what is wrong with them.
import { counted, quoted } from "../../platform/phrases.js";
import type { Flaw } from "../sheet.js";
import { type Cell, type Mark, type RawCell, readCell } from "./cells.js";

interface Sighting {
  row: number;
  text: string;
}

const MOST_LEVELS = 1000;
/** Not read as negative, because scientists put doubtful values in brackets and write open ranges as "5-". */
const ACCOUNTANTS_NEGATIVE = /^(\([\d.,]+\)|[\d.,]+-)$/;
const MARK_NAMES: Record<Mark, string> = { ".": "point", ",": "comma" };

export class ColumnReader {
  /** The first cell of each kind, and the first that shows each decimal mark beyond doubt. */
  readonly first: Partial<Record<Cell["kind"] | Mark | "fraction", Sighting>> = {};
  private values: Float64Array = new Float64Array(256);
  private length: number = 0;
  private gaps: number = 0;
  private readonly codes: Map<string, number> = new Map();
  /** Values such as 1,234, which are held as fractions until the decimal mark is known. */
  private readonly doubtful: Partial<Record<Mark, Sighting & { places: number[] }>> = {};

  get marks(): Mark[] {
    return ([".", ","] as const).filter((mark) => this.first[mark]);
  }

  get isEmpty(): boolean {
    return this.gaps === this.length && !this.first.missing;
  }

  add(raw: RawCell | undefined, row: number): void {
    const cell = readCell(raw);
    if (this.length === this.values.length) {
      const grown = new Float64Array(2 * this.length);
      grown.set(this.values);
      this.values = grown;
    }
    this.first[cell.kind] ??= { row, text: cell.kind === "number" ? String(raw) : cell.text };
    if (cell.kind === "number") {
      const { mark, isAmbiguous, value } = cell;
      if (mark && isAmbiguous)
        (this.doubtful[mark] ??= { row, text: String(raw), places: [] }).places.push(this.length);
      else if (mark) this.first[mark] ??= { row, text: String(raw) };
      if (!Number.isInteger(value)) this.first.fraction ??= { row, text: String(raw) };
      this.values[this.length++] = value;
    } else if (cell.kind === "blank" || cell.kind === "missing") {
      this.gaps++;
      this.values[this.length++] = NaN;
    } else {
      if (this.codes.size <= MOST_LEVELS && !this.codes.has(cell.text)) this.codes.set(cell.text, this.codes.size + 1);
      this.values[this.length++] = this.codes.get(cell.text) ?? NaN;
    }
  }

  /** `fileMark` is the decimal mark of a column that does not show its own, or null if that is unknown. */
  finish(
    place: string,
    fileMark: (doubted: Mark) => Mark | null,
    forced: Mark | undefined,
  ): { values: Float64Array; flaw: Flaw | null; levels: string[] | null } {
    const values = this.values.slice(0, this.length);
    const at = ({ row }: Sighting, complaint: string): string => `Row ${row}, column ${place}: ${complaint}`;
    const { number, malformed, label, date, blank, missing } = this.first;
    const earliest = (...list: (Sighting | undefined)[]): Sighting | undefined =>
      list.filter((sighting) => sighting !== undefined).sort((a, b) => a.row - b.row)[0];

    const text = earliest(malformed, label, date);
    if (text) {
      const kind = number || (malformed && !label && !date) ? "unreadable" : label ? "labels" : "dates";
      const cure = ACCOUNTANTS_NEGATIVE.test(text.text)
        ? "If it is negative, write it with a minus sign in front."
        : "Write a plain number, with no unit or sign of currency, or NA.";
      const message = at(text, `${quoted(text.text)} is not a number. ${cure}`);
      const levels = kind !== "unreadable" && this.codes.size <= MOST_LEVELS ? [...this.codes.keys()] : null;
      return { values: levels ? values : values.fill(NaN), flaw: { kind, message }, levels };
    }
    const doubt = this.settleMarks(values, fileMark, forced);
    if (doubt) return { values: values.fill(NaN), flaw: { kind: "unreadable", message: at(...doubt) }, levels: null };
    const gap = earliest(blank, missing);
    if (!gap) return { values, flaw: null, levels: null };
    const complaint = `${gap.text ? `${quoted(gap.text)} is not a finite number` : "the cell is empty"} (${counted(this.gaps, "missing value")} in this column).`;
    const message = at(
      gap,
      `${complaint} Fill in what is missing, or set the job's missing to "drop" to leave such rows out.`,
    );
    return { values, flaw: { kind: this.isEmpty ? "empty" : "missing", message }, levels: null };
  }

  private settleMarks(
    values: Float64Array,
    fileMark: (doubted: Mark) => Mark | null,
    forced: Mark | undefined,
  ): [Sighting, string] | null {
    const [own] = this.marks.sort((a, b) => (this.first[a]?.row ?? 0) - (this.first[b]?.row ?? 0));
    const settled = forced ?? own;
    const contrary = settled && this.first[settled === "." ? "," : "."];
    if (contrary)
      return [
        contrary,
        `${quoted(contrary.text)} does not have the column's decimal ${MARK_NAMES[settled]}. Write all its numbers in one way.`,
      ];
    for (const mark of [".", ","] as const) {
      const doubtful = this.doubtful[mark];
      if (!doubtful) continue;
      const isMixed = this.doubtful["."] && this.doubtful[","];
      const decimal = settled ?? (isMixed ? null : fileMark(mark));
      if (decimal === null)
        return [
          doubtful,
          `the ${MARK_NAMES[mark]} in ${quoted(doubtful.text)} may mark decimals or thousands. Set the option decimal to point or comma.`,
        ];
      if (decimal !== mark) for (const place of doubtful.places) values[place] = Math.round(1000 * values[place]);
    }
    return null;
  }
}
