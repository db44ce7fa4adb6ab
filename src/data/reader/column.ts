// Gathers one column's cells, and says what is wrong with them.
import { counted, formatCount, quoted } from "../../platform/phrases.js";
import type { Flaw } from "../sheet.js";
import { type Cell, type Mark, type RawCell, isOddity, readCell, readLimit } from "./cells.js";

interface Sighting {
  row: number;
  text: string;
}

export interface ReadColumn {
  values: Float64Array;
  flaw: Flaw | null;
  levels: string[] | null;
}

/** Different texts in one column. They are all kept with the table. */
const MOST_TEXTS = 200_000;
/** Not read as negative, because scientists put doubtful values in brackets and write open ranges as "5-". */
const ACCOUNTANTS_NEGATIVE = /^(\([\d.,]+\)|[\d.,]+-)$/;
/** Missing among numbers, but among labels the name of a group, such as that with no treatment. */
const MAY_BE_LABEL = /^(none|nil|nd)$/i;
const MARK_NAMES: Record<Mark, string> = { ".": "point", ",": "comma" };

function earliest(...list: (Sighting | undefined)[]): Sighting | undefined {
  return list.filter((sighting) => sighting !== undefined).sort((a, b) => a.row - b.row)[0];
}

export class ColumnReader {
  /** The first cell of each kind, and the first that shows each decimal mark beyond doubt. */
  readonly first: Partial<Record<Cell["kind"] | Mark | "fraction" | "oddity", Sighting>> = {};
  /** NaN where a cell is not a number. */
  private values: Float64Array = new Float64Array(256);
  private length: number = 0;
  private gaps: number = 0;
  /** The places of each text. */
  private readonly texts: Map<string, number[]> = new Map();
  /** Values such as 1,234, which are held as fractions until the decimal mark is known. */
  private readonly doubtful: Partial<Record<Mark, Sighting & { places: number[] }>> = {};

  get marks(): Mark[] {
    return ([".", ","] as const).filter((mark) => this.first[mark]);
  }

  get isEmpty(): boolean {
    return this.gaps === this.length && !this.first.missing;
  }

  has(text: string): boolean {
    return this.texts.has(text);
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
      return;
    }
    const isGap = cell.kind === "blank" || cell.kind === "missing";
    this.gaps += Number(isGap);
    if (cell.kind === "missing" && isOddity(cell.text)) this.first.oddity ??= { row, text: cell.text };
    if (!isGap || MAY_BE_LABEL.test(cell.text)) {
      const places = this.texts.get(cell.text);
      if (places) places.push(this.length);
      else if (this.texts.size <= MOST_TEXTS) this.texts.set(cell.text, [this.length]);
    }
    this.values[this.length++] = NaN;
  }

  /** `fileMark` is the decimal mark of a column that does not show its own, or null if that is unknown. */
  finish(place: string, fileMark: (doubted: Mark) => Mark | null, forced: Mark | undefined): ReadColumn {
    const values = this.values.slice(0, this.length);
    const at = ({ row }: Sighting, complaint: string): string => `Row ${row}, column ${place}: ${complaint}`;
    const unreadable = (message: string): ReadColumn => ({
      values: values.fill(NaN),
      flaw: { kind: "unreadable", message },
      levels: null,
    });
    const { number, malformed, label, date, blank, missing, oddity } = this.first;
    const odd = oddity && {
      oddity: at(
        oddity,
        `${quoted(oddity.text)} was taken as a missing value. If it stands for one too large to record, or for a broken formula, that biases the posterior: mend it.`,
      ),
    };
    const doubt = this.settleMarks(values, fileMark, forced);
    const text = earliest(malformed, label, date);
    if (text) {
      const cure = ACCOUNTANTS_NEGATIVE.test(text.text)
        ? "If it is negative, write it with a minus sign in front."
        : "Write a plain number, with no unit or sign of currency, or NA.";
      const message = at(text, `${quoted(text.text)} is not a number. ${cure}`);
      const limits = doubt || !number ? null : this.censored(values);
      if (limits) return { values, flaw: { kind: "censored", message, ...limits, ...odd }, levels: null };
      const kind = number || (malformed && !label && !date) ? "mixed" : label ? "labels" : "dates";
      const levels = this.coded(values, kind === "labels");
      if (levels) return { values, flaw: { kind, message, ...odd }, levels };
      const { flaw } = unreadable(`${message} As text, it has over ${formatCount(MOST_TEXTS)} different values.`);
      return { values, flaw: flaw && { ...flaw, kind: kind === "mixed" ? flaw.kind : kind }, levels: null };
    }
    if (doubt) return unreadable(at(...doubt));
    const gap = earliest(blank, missing);
    if (!gap) return { values, flaw: null, levels: null };
    const complaint = `${gap.text ? `${quoted(gap.text)} is not a finite number` : "the cell is empty"} (${counted(this.gaps, "missing value")} in this column).`;
    return {
      values,
      flaw: { kind: this.isEmpty ? "empty" : "gaps", message: at(gap, complaint), ...odd },
      levels: null,
    };
  }

  /** Where every text is a value beyond a limit of detection, writes those limits and says where they are. */
  private censored(values: Float64Array): Pick<Flaw, "below" | "above"> | null {
    const cells = [...this.texts].filter(([text]) => !MAY_BE_LABEL.test(text));
    const limits = cells.flatMap(([text]) => readLimit(text) ?? []);
    if (limits.length < cells.length) return null;
    limits.forEach(({ value }, k) => cells[k][1].forEach((i) => (values[i] = value)));
    const on = (side: string): number[] => cells.flatMap(([, places], k) => (limits[k].side === side ? places : []));
    return { below: on("below"), above: on("above") };
  }

  /** Writes codes from 1, and returns their texts. Null if there are too many. */
  private coded(values: Float64Array, areLabels: boolean): string[] | null {
    const numbers = new Set(values.filter((value) => !Number.isNaN(value)));
    if (this.texts.size + numbers.size > MOST_TEXTS) return null;
    const texts = [...this.texts].filter(([text]) => areLabels || !MAY_BE_LABEL.test(text));
    const codes = new Map([...numbers].map((value, k) => [value, texts.length + k + 1]));
    values.forEach((value, i) => (values[i] = codes.get(value) ?? NaN));
    texts.forEach(([, places], k) => places.forEach((i) => (values[i] = k + 1)));
    return [...texts.map(([text]) => text), ...Array.from(numbers, String)];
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
