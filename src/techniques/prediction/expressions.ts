// Expressions of parameters and of simulated values, worked out for every draw.
import type { Rows } from "../../stats/numerics/rows.js";
import { parseExpression } from "../../stats/priors/constraints.js";
import { type PriorSpec, elementNames } from "../../stats/priors/schema.js";

export interface NamedRows {
  names: readonly string[];
  rows: Rows;
}

export function constantsOf({ blocks }: PriorSpec): Map<string, number> {
  return new Map(
    blocks.flatMap((block) => {
      const { prior } = block;
      if (prior.dist !== "constant") return [];
      return elementNames(block).map((name, i) => [name, Array.isArray(prior.value) ? prior.value[i] : prior.value]);
    }),
  );
}

/** A value for each row. A name means its first column in `tables`, and failing that its constant. */
export function evaluate(
  text: string,
  tables: readonly NamedRows[],
  constants: ReadonlyMap<string, number>,
  field: string,
): Float64Array {
  const places = new Map<string, { rows: Rows; column: number } | number>(constants);
  for (const { names, rows } of tables.toReversed())
    names.forEach((name, column) => places.set(name, { rows, column }));
  const sources = [...places.values()];
  const { valueAt, reads } = parseExpression(text, [...places.keys()], field);
  const values = new Float64Array(sources.length);
  return Float64Array.from({ length: tables[0].rows.count }, (_, i) => {
    let isKnown = true;
    for (const j of reads) {
      const source = sources[j];
      values[j] = typeof source === "number" ? source : source.rows.values[i * source.rows.width + source.column];
      // A comparison would turn a failed simulation into a plain 0.
      isKnown &&= !Number.isNaN(values[j]);
    }
    return isKnown ? valueAt(values) : NaN;
  });
}
