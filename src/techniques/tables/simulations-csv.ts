// A job's kept simulations as a table that `method.table` reads.
import { csvOf } from "../../data/export.js";
import { asRows, joinValues, pick, rowOf } from "../../stats/numerics/rows.js";
import { sum } from "../../stats/samples/describe.js";
import { type KeptSimulations, WHO_KEEPS, joined } from "../learning/kept-simulations.js";
import { FROM_PRIOR } from "./simulation-table.js";

export const NONE_KEPT = `The job kept no simulations. ${WHO_KEEPS}`;

export function simulationsCsv({
  parameterNames,
  summaryNames,
  batches,
  simplexes = [],
}: KeptSimulations): Generator<string> {
  const { thetas, summaries } = joined(batches);
  for (let i = 0; i < thetas.count; i++) {
    const theta = rowOf(thetas, i);
    for (const columns of simplexes) {
      const total = sum(pick(theta, columns));
      for (const j of columns) theta[j] /= total;
    }
  }
  const marks = joinValues(batches.map(({ thetas: own, source }) => new Float64Array(own.count).fill(source ? 0 : 1)));
  const taken = new Set(parameterNames);
  const names = summaryNames.map((name) => {
    let unique = name;
    for (let n = 2; taken.has(unique); n++) unique = `${name} (${n})`;
    taken.add(unique);
    return unique;
  });
  return csvOf([
    { names: parameterNames, rows: thetas },
    ...(marks.includes(0) ? [{ names: [FROM_PRIOR], rows: asRows(marks, 1) }] : []),
    { names, rows: summaries },
  ]);
}
