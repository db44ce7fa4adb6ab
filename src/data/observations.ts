// The numbers that a job fits: its rows and columns of a sheet, with text and dates coded, and gaps dealt with.
import { type Warning, invalid } from "../platform/errors.js";
import { counted, formatCount, listed, quoted } from "../platform/phrases.js";
import { indicesWhere, pick } from "../stats/numerics/rows.js";
import { type Coding, asDays, asLevels, codingWarnings, dateLikeWarnings, isCompactDate } from "./coding.js";
import { readMoments } from "./dates.js";
import { rowsWhere } from "./row-filter.js";
import { type Selection, type Wanted, selectColumns } from "./selection.js";
import { type Flaw, type Sheet, headingOf, momentsIn, textsIn } from "./sheet.js";
import { type Table, findName, rowCount } from "./table.js";

const NO_MASK = 'Fill in what is missing, or set the job\'s missing to "drop" to leave such rows out.';

interface Column {
  values: Float64Array;
  coding?: Coding;
}

class Reader {
  readonly warnings: Warning[] = [];

  constructor(
    private readonly sheet: Sheet,
    private readonly selection: Selection,
    private readonly wanted: Wanted,
    private readonly field: string,
    /** Null for all of them. */
    private readonly rows: number[] | null,
  ) {}

  read(place: number, name: string | undefined): Column {
    const { wanted, selection, sheet } = this;
    const isAmong = (names: readonly string[] = []): boolean => name !== undefined && findName(names, name) >= 0;
    const flaw = sheet.flaws?.[place];
    const isCovariate = isAmong(wanted.covariates);
    const isPredictor = wanted.others === "covariates" && name !== undefined && !isAmong(wanted.names);
    const column =
      isCovariate || (isPredictor && textsIn(sheet, place))
        ? this.covariate(place, name ?? "", isAmong(wanted.groups))
        : { values: this.kept(flaw?.kind === "censored" ? this.censored(place, name, flaw) : this.numbers(place)) };
    if (isPredictor && column.coding && "levels" in column.coding && column.coding.levels.length > 2)
      this.refuse(
        `Column ${quoted(name)} holds ${counted(column.coding.levels.length, "label")}, whose codes would pass for a quantity. Give a column of 0 and 1 for each label but one.`,
      );
    if (column.coding) this.warnings.push(...codingWarnings(name ?? "", column.coding));
    if (!column.values.some(Number.isNaN)) return column;

    if (flaw?.oddity) this.warnings.push({ code: "odd-values", message: flaw.oddity });
    const masks = selection.missing === "mask" || (selection.missing === undefined && flaw?.kind !== "missing");
    if (selection.missing === "drop" || (masks && wanted.canMask && !isCovariate)) return column;
    if (flaw?.kind === "missing") this.refuse(flaw.message);
    const where =
      flaw?.kind === "gaps" ? flaw.message : `Column ${quoted(headingOf(sheet, place))} has missing values.`;
    return this.refuse(`${where} ${isCovariate ? "A covariate cannot be masked. " : ""}${NO_MASK}`);
  }

  private kept(values: Float64Array): Float64Array {
    return this.rows ? pick(values, this.rows) : values;
  }

  private numbers(place: number): Float64Array {
    const flaw = this.sheet.flaws?.[place];
    return flaw && flaw.kind !== "gaps" && flaw.kind !== "missing"
      ? this.refuse(flaw.message)
      : this.sheet.columns[place];
  }

  private covariate(place: number, name: string, isGroup: boolean): Column {
    const { sheet, field } = this;
    const order = this.selection.dateOrder ?? sheet.dateOrder;
    const texts = textsIn(sheet, place);
    if (!texts) {
      const values = this.kept(this.numbers(place));
      if (isGroup) return asLevels(values, String);
      if (order === "year-first" && values.every(isCompactDate))
        return asDays(Float64Array.from(readMoments(Array.from(values, String), order, name, field).seconds), false);
      this.warnings.push(...dateLikeWarnings(name, values));
      return { values };
    }
    const moments = isGroup ? null : momentsIn(sheet, place, order, field);
    if (moments) return asDays(this.kept(moments.seconds), moments.isTime);
    const flaw = sheet.flaws?.[place];
    // Numbers among text are more often a slip, such as "12 kg", than the names of groups.
    if (flaw?.kind === "mixed" && !isGroup) this.refuse(flaw.message);
    return asLevels(this.kept(sheet.columns[place]), (code) => texts[code - 1]);
  }

  /** A value beyond a limit of detection becomes an infinity, which the noise model brings to that limit. */
  private censored(place: number, name: string | undefined, flaw: Flaw): Float64Array {
    const values = this.sheet.columns[place].slice();
    const limits = this.wanted.limitsOf?.(name ?? "y");
    for (const side of ["below", "above"] as const) {
      const [limit, option] = [limits?.[side], side === "below" ? "lowerLimit" : "upperLimit"];
      for (const i of flaw[side] ?? []) {
        if (limit === undefined) this.refuse(`${flaw.message} If it is beyond detection, set ${option} in noise.`);
        if (limit !== true && !Number.isNaN(values[i]) && values[i] !== limit)
          this.refuse(
            `Column ${quoted(headingOf(this.sheet, place))} has a value ${side} ${values[i]}, but its ${option} is ${limit}. Make them agree, or name a column of limits.`,
          );
        values[i] = side === "below" ? -Infinity : Infinity;
      }
    }
    return values;
  }

  private refuse(message: string): never {
    const cure = this.sheet.columns.length > 1 ? " To do without the column, pick the others with columns." : "";
    throw invalid(this.field, message + cure);
  }
}

function withoutGaps(table: Table, warnings: Warning[]): Table {
  const count = rowCount(table);
  const whole = indicesWhere(count, (i) => table.columns.every((column) => !Number.isNaN(column[i])));
  if (whole.length === count) return table;
  if (whole.length === 0) throw invalid("missing", 'Every row has a missing value. Pick other columns, or use "mask".');
  const message = `${formatCount(count - whole.length)} of ${counted(count, "row")} had a missing value and were left out. That biases the posterior if values are missing because of their size, or if the order of the rows matters.`;
  warnings.push({ code: "rows-dropped", message });
  return { ...table, columns: table.columns.map((column) => pick(column, whole)) };
}

/** NaN is left only where it is to be masked. `field` is where the job named its data. */
export function observationsIn(
  sheet: Sheet,
  selection: Selection,
  wanted: Wanted,
  field: string,
): { table: Table; warnings: Warning[] } {
  const warnings = (sheet.cautions ?? []).map((message): Warning => ({ code: "data-rows-skipped", message }));
  const { places, names, unused } = selectColumns(sheet, selection, wanted);
  if (places.length === 0) throw invalid(field, sheet.flaws?.[unused[0]]?.message ?? "It has no column of numbers.");
  if (unused.length > 0) {
    const which = listed(unused.map((j) => (sheet.names ? quoted(sheet.names[j]) : `column ${j + 1}`)));
    warnings.push({ code: "columns-ignored", message: `The model does not use the data's ${which}.` });
  }
  const { where, dateOrder } = selection;
  const aliases = new Map(names?.map((name, at) => [name, places[at]]));
  const rows = where === undefined ? null : rowsWhere(sheet, where, { field: "where", dateOrder, aliases });
  const reader = new Reader(sheet, selection, wanted, field, rows);
  const read = places.map((place, at) => reader.read(place, names?.[at]));
  warnings.push(...reader.warnings);
  const codings = read.flatMap(({ coding }, at) => (coding && names ? [[names[at], coding] as const] : []));
  const table: Table = { names, columns: read.map(({ values }) => values) };
  if (codings.length > 0) table.codings = Object.fromEntries(codings);
  return { table: selection.missing === "drop" ? withoutGaps(table, warnings) : table, warnings };
}
