// A model as one job sees it: without the parameters that the job added, and without the rows that its data lack.
import { type Rows, indicesWhere, pickColumns } from "../../stats/numerics/rows.js";
import { maskedRows } from "../mask.js";
import type { Model, ModelBinding, TermSelection } from "../model.js";

/** The selection without empty rows, and the place in it of each row that is left. */
function withoutRows(selection: TermSelection, count: number, empty: ReadonlySet<number>): [TermSelection, number[]] {
  const { rows = { from: 0, to: count }, weights } = selection;
  const all =
    rows instanceof Int32Array ? rows : Int32Array.from({ length: rows.to - rows.from }, (_, i) => rows.from + i);
  const kept = indicesWhere(all.length, (i) => !empty.has(all[i]));
  const left = { rows: Int32Array.from(kept, (i) => all[i]) };
  return [weights ? { ...left, weights: Float64Array.from(kept, (i) => weights[i]) } : left, kept];
}

export function fittedToJob(model: Model, binding: ModelBinding): Model {
  const { parameterCount: count, addedParameters = 0 } = binding;
  const { empty } = maskedRows(binding);
  if (addedParameters === 0 && empty.size === 0) return model;
  const own = indicesWhere(count, () => true);
  const trimmed = (thetas: Rows): Rows => (addedParameters > 0 ? pickColumns(thetas, own) : thetas);
  const usual = withoutRows({}, binding.rows, empty);
  return {
    batchLimit: model.batchLimit,
    simulate: (thetas, key, first) => model.simulate(trimmed(thetas), key, first),
    summarize: (batch) => model.summarize(batch),
    estimatingFunction: (theta, data) => model.estimatingFunction(theta.subarray(0, count), data),
    async logLikelihood(theta, selection = {}) {
      const { gradient, terms, rows, weights } = selection;
      const [left, kept] = rows || weights ? withoutRows(selection, binding.rows, empty) : usual;
      const inner = { ...selection, ...left };
      if (gradient) inner.gradient = gradient.fill(0).subarray(0, count);
      if (terms) inner.terms = new Float64Array(kept.length);
      const total = await model.logLikelihood(theta.subarray(0, count), inner);
      terms?.fill(0);
      if (terms) inner.terms?.forEach((term, i) => (terms[kept[i]] = term));
      return total;
    },
    close: () => model.close(),
  };
}
