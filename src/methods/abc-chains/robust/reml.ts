// The robust REML II equations for a regression with one random intercept (Ruli, Sartori and Ventura, equations 10
// and 11). A group of m rows has covariance V = σ² I + τ² 11ᵀ, whose eigenvalues are λ = σ² + m τ² along the group's
// mean and σ² across it. So V to any power is applied in one pass, and no n × n matrix is ever made.
import { type Part, definePart } from "../../../method-runtime/task.js";
import { dot, regularFactor, solveFactored } from "../../../stats/linear/linalg.js";
import { independentColumns } from "../../../stats/linear/redundancy.js";
import { type Rows, columnOf } from "../../../stats/numerics/rows.js";
import { mean, robustSpread } from "../../../stats/samples/describe.js";
import { type Cuts, type Equations, type Solved, noScale, psi, psiSlope, psiVariance } from "./equations.js";

export interface Layout {
  /** The columns of X, the intercept first. */
  predictors: Float64Array[];
  names: string[];
  groupOf: Int32Array;
  sizes: Float64Array;
}

interface Fit {
  effects: Float64Array;
  /** τ² and σ². */
  between: number;
  within: number;
}

/** Covariates that are constant or repeat others are left out. */
export function layoutOf(labels: Float64Array, design: Rows): Layout {
  const numbers = new Map([...new Set(labels)].map((label, group) => [label, group]));
  const groupOf = Int32Array.from(labels, (label) => numbers.get(label) ?? 0);
  const sizes = new Float64Array(numbers.size);
  for (const group of groupOf) sizes[group]++;
  const kept = independentColumns(design);
  return {
    predictors: [labels.map(() => 1), ...kept.map((j) => columnOf(design, j))],
    names: ["intercept", ...kept.map((j) => `beta[${j + 1}]`)],
    groupOf,
    sizes,
  };
}

function groupSums({ groupOf, sizes }: Layout, x: Float64Array): Float64Array {
  const sums = new Float64Array(sizes.length);
  for (let i = 0; i < x.length; i++) sums[groupOf[i]] += x[i];
  return sums;
}

/** A function that multiplies a vector by V to a power, in place. */
function powerOfV(layout: Layout, { between, within }: Fit, power: number): (x: Float64Array) => Float64Array {
  const { groupOf, sizes } = layout;
  const across = within ** power;
  const along = sizes.map((size) => ((within + size * between) ** power - across) / size);
  const sums = new Float64Array(sizes.length);
  return (x) => {
    sums.fill(0);
    for (let i = 0; i < x.length; i++) sums[groupOf[i]] += x[i];
    for (let i = 0; i < x.length; i++) x[i] = across * x[i] + along[groupOf[i]] * sums[groupOf[i]];
    return x;
  };
}

function residualsOf(
  { predictors }: Layout,
  effects: Float64Array,
  data: Float64Array,
  out: Float64Array,
): Float64Array {
  out.set(data);
  for (let j = 0; j < predictors.length; j++) {
    const column = predictors[j];
    for (let i = 0; i < out.length; i++) out[i] -= effects[j] * column[i];
  }
  return out;
}

/** The Cholesky factor of Xᵀ Y. */
function gramFactor({ predictors }: Layout, others: readonly Float64Array[]): Float64Array {
  const gram = Float64Array.from(predictors.flatMap((column) => others.map((other) => dot(column, other))));
  return regularFactor(gram, new Float64Array(predictors.length).fill(1));
}

/** The equations without their consistency terms: Xᵀ V^(-1/2) ψ(r), then the quadratic forms of τ² and σ². */
function formsAt(layout: Layout, fit: Fit, { locationCut, scaleCut }: Cuts): (data: Float64Array) => number[] {
  const whiten = powerOfV(layout, fit, -0.5);
  const [first, second] = [new Float64Array(layout.groupOf.length), new Float64Array(layout.groupOf.length)];
  return (data) => {
    whiten(residualsOf(layout, fit.effects, data, first));
    for (let i = 0; i < first.length; i++) {
      second[i] = psi(first[i], scaleCut);
      first[i] = psi(first[i], locationCut);
    }
    whiten(first);
    const sums = groupSums(layout, whiten(second));
    const forms = layout.predictors.map((column) => dot(column, first));
    forms.push(dot(sums, sums), dot(second, second));
    return forms;
  };
}

/** The factor of Xᵀ V⁻¹ X, with tr(P Z Zᵀ) and tr(P). */
function information(layout: Layout, fit: Fit): { factor: Float64Array; traces: [number, number] } {
  const { predictors, sizes, groupOf } = layout;
  const invert = powerOfV(layout, fit, -1);
  const weighted = predictors.map((column) => invert(column.slice()));
  const factor = gramFactor(layout, weighted);
  const projected = (columns: Float64Array[]): number =>
    columns.reduce((total, column, j) => {
      const products = columns.map((other) => dot(column, other));
      return total + solveFactored(factor, products)[j];
    }, 0);
  const inverses = sizes.map((size) => 1 / (fit.within + size * fit.between));
  const whole = (groupOf.length - sizes.length) / fit.within + sizes.length * mean(inverses);
  const sums = weighted.map((column) => groupSums(layout, column));
  return { factor, traces: [dot(sizes, inverses) - projected(sums), whole - projected(weighted)] };
}

/** The least-squares effects, and the logs of the mean squares of their residuals between groups and within them. */
function leastSquares(layout: Layout): (data: Float64Array) => number[] {
  const { predictors, sizes, groupOf } = layout;
  const factor = gramFactor(layout, predictors);
  const residuals = new Float64Array(groupOf.length);
  return (data) => {
    const effects = solveFactored(
      factor,
      predictors.map((column) => dot(column, data)),
    );
    const means = groupSums(layout, residualsOf(layout, effects, data, residuals)).map((sum, g) => sum / sizes[g]);
    for (let i = 0; i < residuals.length; i++) residuals[i] -= means[groupOf[i]];
    const within = dot(residuals, residuals) / (residuals.length - sizes.length);
    return [...effects, Math.log(dot(means, means) / sizes.length + 1e-9 * within), Math.log(within)];
  };
}

/** Scoring for the effects, and for each variance the ratio of its quadratic form to that form's expectation. */
function solve(layout: Layout, data: Float64Array, cuts: Cuts): Fit {
  const count = layout.predictors.length;
  const [slope, variance] = [Math.max(psiSlope(cuts.locationCut), 0.6), psiVariance(cuts.scaleCut)];
  const effects = Float64Array.from(leastSquares(layout)(data).slice(0, count));
  const total = robustSpread(residualsOf(layout, effects, data, data.slice())) ** 2;
  let fit: Fit = { effects, between: total / 2, within: total / 2 };
  const least = 1e-24 * mean(data.map((value) => value * value));
  for (let round = 0, change = Infinity; round < 1000 && change > 1e-9; round++) {
    if (!(fit.within > least)) throw noScale();
    const forms = formsAt(layout, fit, cuts)(data);
    const { factor, traces } = information(layout, fit);
    const step = solveFactored(factor, forms.slice(0, count));
    const ratios = traces.map((trace, i) => forms[count + i] / (variance * trace));
    const within = fit.within * ratios[1];
    // The floor keeps a variance that has touched zero free to rise again.
    const between = Math.max(fit.between * (traces[0] * fit.within > 1e-9 ? ratios[0] : 1), 1e-8 * within);
    change = Math.sqrt(dot(step, forms)) + (Math.abs(within - fit.within) + Math.abs(between - fit.between)) / within;
    fit = { effects: fit.effects.map((effect, j) => effect + step[j] / slope), between, within };
  }
  return fit;
}

const remlEquations: (settings: { layout: Layout; fit: Fit; cuts: Cuts }) => Part<Equations> = definePart(
  "reml-equations",
  ({ layout, fit, cuts }) => ({ evaluate: formsAt(layout, fit, cuts), rough: leastSquares(layout) }),
);

export function solveReml(layout: Layout, data: Float64Array, cuts: Cuts): Solved {
  const fit = solve(layout, data, cuts);
  const { effects, between, within } = fit;
  const names = [...layout.names, "sigmaGroup", "sigma"];
  const values = [...effects, Math.sqrt(between), Math.sqrt(within)];
  return {
    part: remlEquations({ layout, fit, cuts }),
    names,
    estimate: names.map((name, j) => ({ name, value: values[j] })),
    roughTarget: [
      ...effects,
      Math.log(between + within * mean(layout.sizes.map((size) => 1 / size))),
      Math.log(within),
    ],
  };
}
