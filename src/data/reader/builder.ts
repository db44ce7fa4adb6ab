// Turns rows of cells, from any format, into a sheet. Whatever it leaves out, it says.
import { invalid } from "../../platform/errors.js";
import { counted, formatCount, quoted } from "../../platform/phrases.js";
import { type Sheet, headingOf } from "../sheet.js";
import { type Grid, type Mark, type RawCell, isBlank, readCell, tidyText } from "./cells.js";
import { ColumnReader } from "./column.js";
import { type Layout, type SampleRow, findLayout, isComment, isDashes, namesIn } from "./layout.js";
import { endsWithSums, isStatistic, isSummary, labelOf } from "./summary-rows.js";

export interface BuildSettings {
  header: number | undefined;
  decimal: Mark | undefined;
  dateOrder: Sheet["dateOrder"];
  /** The marks that the format makes likely to be decimal, where no cell shows which is. */
  usualMarks: readonly Mark[];
  maxValues: number;
}

const SAMPLE_ROWS = 200;
const MOST_COLUMNS = 20_000;
const ROW_NAMES = /^(|Unnamed: 0|\.\.\.1|row\.names)$/;

class Builder {
  readonly notes: string[] = [];
  private readonly cautions: string[] = [];
  private readonly sample: SampleRow[] = [];
  private layout: Layout | null = null;
  private names: string[] | null = null;
  private readers: ColumnReader[] = [];
  /** Rows that are the table's footer if no data follow them. */
  private held: SampleRow[] = [];
  private count: number = 0;
  private lastRow: number = 0;
  /** The first row that looks like a summary but has data below it, and the first comment that looks like data. */
  private innerSummary: SampleRow | null = null;
  private commentedData: SampleRow | null = null;
  private lastStored: number = 0;
  private firstGap: number | null = null;

  constructor(private readonly settings: BuildSettings) {}

  add(raw: RawCell[], row: number): void {
    while (raw.length > 0 && isBlank(raw[raw.length - 1])) raw.pop();
    if (raw.length === 0) return;
    if (raw.length > MOST_COLUMNS)
      throw invalid(
        "file",
        `Row ${row} has ${counted(raw.length, "cell")}, and the most is ${formatCount(MOST_COLUMNS)}. Put each observation in a row of its own.`,
      );
    if (this.layout) this.take({ raw, row }, this.layout);
    else if (this.sample.push({ raw, row }) === SAMPLE_ROWS) this.begin();
  }

  finish(): Sheet {
    if (!this.layout) this.begin();
    if (this.count === 0) throw invalid("file", "It has no rows of data. Add some below the header.");
    for (const { row, raw } of this.held.slice(0, 5)) {
      const message = `Row ${row} (${quoted(raw.join(" ").trim())}) was taken as a footer, and left out.`;
      (raw.some((cell) => readCell(cell).kind === "number") ? this.cautions : this.notes).push(message);
    }
    const kept = this.keptColumns();
    if (this.firstGap !== null && kept.length === 1)
      this.cautions.push(
        `Row ${this.firstGap} is blank. Blank rows were left out, though in one column they may be missing values.`,
      );

    const names = this.names && kept.map((j) => this.names?.[j] || `column ${j + 1}`);
    const shown = [...new Set(kept.flatMap((j) => this.readers[j].marks))];
    const fileMark = (doubted: Mark): Mark | null =>
      shown.length === 1 ? shown[0] : shown.length === 0 && this.settings.usualMarks.includes(doubted) ? doubted : null;
    const read = kept.map((j, at) =>
      this.readers[j].finish(
        names ? `${j + 1} (${quoted(names[at])})` : String(j + 1),
        fileMark,
        this.settings.decimal,
      ),
    );
    this.noteDoubtfulRows(read.filter(({ flaw }) => !flaw || flaw.kind === "gaps").map(({ values }) => values));
    const levels = read.flatMap(({ levels: list }, at) => (list ? [[headingOf({ names }, at), list] as const] : []));
    return {
      names,
      columns: read.map(({ values }) => values),
      levels: Object.fromEntries(levels),
      flaws: read.map(({ flaw }) => flaw),
      cautions: this.cautions,
      ...(this.settings.dateOrder && { dateOrder: this.settings.dateOrder }),
    };
  }

  private noteDoubtfulRows(numbers: Float64Array[]): void {
    const { cautions, innerSummary, commentedData } = this;
    const named = ({ row, raw }: SampleRow): string => `Row ${row} (${quoted(raw.join(" ").trim())})`;
    if (commentedData)
      cautions.push(`${named(commentedData)} holds numbers, but was left out, like every row that starts with #.`);
    if (innerSummary)
      cautions.push(
        `${named(innerSummary)} looks like a summary, but has data below it and was read as data. Remove such rows if they are not observations.`,
      );
    if (endsWithSums(numbers))
      cautions.push(
        `Row ${this.lastStored} is the sum of the rows above it, and was read as data. Remove it if it is a total.`,
      );
  }

  private begin(): void {
    const layout = (this.layout = findLayout(this.sample, this.settings.header));
    const { header, start } = layout;
    const body = this.sample.slice(start);
    if (header && body.length > 1 && isDashes(body[0], body[1])) {
      this.lastRow = body[0].row;
      this.cautions.push(
        `Row ${body.shift()?.row}, of dashes below the header, was taken as units and left out. If it is an observation that is missing, write NA.`,
      );
    }
    const widths = body.filter(({ raw }) => !isComment(raw)).map(({ raw }) => raw.length);
    const usual = widths.sort((a, b) => a - b)[Math.floor(widths.length / 2)] ?? 0;
    this.names = header && namesIn(header);
    if (this.names?.length === usual - 1 && startsWithRowNames(body)) this.names.unshift("");
    const width = this.names?.length ?? usual;
    this.readers = Array.from({ length: width }, () => new ColumnReader());
    for (const { row, raw } of this.sample
      .slice(0, start)
      .filter(({ row }) => row !== header?.row)
      .slice(0, 5))
      this.notes.push(
        `Row ${row} (${quoted(raw.join(" ").trim())}) was taken as ${header && row > header.row ? "part of the header" : "a title"}, and left out.`,
      );
    for (const row of body) this.take(row, layout);
  }

  private take(next: SampleRow, { header, numeric }: Layout): void {
    const { raw, row } = next;
    const follows = row === this.lastRow + 1 || this.lastRow === 0;
    const gap = this.lastRow + 1;
    this.lastRow = row;
    if (!/^[-+.]?\d/.test(String(raw[0]))) {
      if (raw.length === header?.raw.length && raw.every((cell, j) => cell === header.raw[j])) return;
      if (isComment(raw)) {
        const cells = raw.map((cell, j) => (j === 0 ? String(cell).replace("#", "") : cell));
        const hasValues = cells.some((cell) => readCell(cell).kind === "number");
        if (hasValues && raw.length === this.readers.length) this.commentedData ??= next;
        return;
      }
      const isApart = this.readers.length > 1 || !follows || this.held.length > 0;
      const isRemark =
        isApart &&
        readCell(raw[0]).kind === "label" &&
        raw.length === 1 &&
        numeric.length > 0 &&
        (numeric[0] === 0 || !follows || this.held.length > 0 || this.isProse(raw[0]));
      const label = labelOf(raw);
      const opensBlock = !follows && this.firstGap === null && this.count > 1;
      const isFooter = isSummary(label) || (isStatistic(label) && (opensBlock || this.held.length > 0));
      if (this.count > 0 && (isRemark || isFooter)) {
        this.held.push(next);
        return;
      }
    }
    if (!follows) this.firstGap ??= gap;
    for (const earlier of this.held.splice(0)) {
      if (isSummary(labelOf(earlier.raw))) this.innerSummary ??= earlier;
      this.store(earlier);
    }
    this.store(next);
  }

  /** Whether a lone cell below a first column of text or dates is a remark, and not a row whose values are missing. */
  private isProse(raw: RawCell): boolean {
    const [reader] = this.readers;
    const text = tidyText(String(raw));
    return !reader.has(text) && (!reader.first.label || /:|\S \S+ \S/.test(text));
  }

  private store({ raw, row }: SampleRow): void {
    const { readers, settings } = this;
    if (raw.length > readers.length) {
      const basis = this.names ? "the header has" : "most rows have";
      throw invalid(
        "file",
        `Row ${row}, column ${readers.length + 1}: the row has ${counted(raw.length, "cell")}, but ${basis} ${readers.length}. Name every column, and quote any cell that holds the delimiter, such as a decimal comma.`,
      );
    }
    if (++this.count * readers.length > settings.maxValues) throw tooManyValues(settings.maxValues);
    for (let j = 0; j < readers.length; j++) readers[j].add(raw[j], row);
    this.lastStored = row;
  }

  private keptColumns(): number[] {
    const { names, readers } = this;
    const kept = readers.map((_, j) => j).filter((j) => names?.[j] || !readers[j].isEmpty);
    if (!names) return kept;
    if (kept.length > 1 && ROW_NAMES.test(names[kept[0]]) && !readers[kept[0]].first.fraction)
      this.notes.push(`Column ${(kept.shift() ?? 0) + 1} has no name. It was taken as row names, and left out.`);
    const seen = new Map<string, number>();
    for (const j of kept.filter((index) => names[index])) {
      const twin = seen.get(names[j]);
      if (twin !== undefined)
        throw invalid(
          "file",
          `Row ${this.layout?.header?.row}: columns ${twin + 1} and ${j + 1} are both named ${quoted(names[j])}. Rename one.`,
        );
      seen.set(names[j], j);
    }
    return kept;
  }
}

/** R's write.table gives the row names no heading, so its header is one cell short. */
function startsWithRowNames(body: SampleRow[]): boolean {
  const cells = body.map(({ raw }) => readCell(raw[0]));
  const isDistinct = new Set(body.map(({ raw }) => raw[0])).size === body.length;
  if (cells.every(({ kind }) => kind === "label" || kind === "date")) return isDistinct;
  const counts = cells.map((cell) => (cell.kind === "number" && Number.isInteger(cell.value) ? cell.value : NaN));
  return counts.every((count, i) => count > (counts[i - 1] ?? 0));
}

function tooManyValues(maxValues: number): Error {
  return invalid(
    "file",
    `It holds over ${counted(maxValues, "value")}, which is the limit. Send fewer rows or columns, or have --max-data-values raised.`,
  );
}

export function buildSheet(grid: Grid, settings: BuildSettings): { sheet: Sheet; notes: string[] } {
  const builder = new Builder(settings);
  grid((cells, row) => builder.add(cells, row));
  return { sheet: builder.finish(), notes: builder.notes };
}
