// Algorithm 7.1 of Miller and Dunson, and then a joint draw of the coefficients in the model. That step keeps the same
// posterior, and lets the chain cross the ridges that correlated covariates make.
import { type ChainTask, defineChainTask } from "../../../method-runtime/task.js";
import { multiplyLower, solveFactored } from "../../../stats/linear/linalg.js";
import { cholesky } from "../../../stats/numerics/numeric.js";
import { type Rows, indicesWhere, makeRows } from "../../../stats/numerics/rows.js";
import { LOG_2PI } from "../../../stats/numerics/special.js";
import { Random } from "../../../stats/random/random.js";
import type { Design } from "./design.js";

export interface GibbsInput {
  design: Design;
  power: number;
  /** L₀. */
  slabPrecision: number;
  /** The rate b of the noise precision's Gamma(1, b) prior. */
  noiseVariance: number;
  /** The r and s of the inclusion chance's beta prior. */
  included: number;
  excluded: number;
  warmup: number;
}

/** A sweep is cheap beside what the engine spends on a kept draw. */
const SWEEPS_PER_DRAW = 3;

function residualSquares({ size, gram, cross, total }: Design, beta: Float64Array, active: readonly number[]): number {
  let squares = total;
  for (const i of active) {
    squares -= 2 * beta[i] * cross[i];
    for (const j of active) squares += beta[i] * gram[i * size + j] * beta[j];
  }
  return Math.max(squares, 0);
}

function activeIn(beta: Float64Array): number[] {
  return indicesWhere(beta.length, (j) => beta[j] !== 0);
}

/**
 * Step 2, with equation 7.2. `weight` is λζ. Alone, it never admits a near copy of a selected covariate when the data
 * are precise. So a `partner`, picked evenly among the selected, may be integrated out meanwhile and drawn last.
 */
function drawEach(input: GibbsInput, beta: Float64Array, weight: number, random: Random, partner?: number): void {
  const { design, slabPrecision, included, excluded } = input;
  const { size, gram, cross, fixed } = design;
  const unexplained = cross.slice();
  const explain = (j: number, change: number): void => {
    for (let i = 0; i < size; i++) unexplained[i] -= change * gram[j * size + i];
  };
  let selected = 0;
  for (const j of activeIn(beta)) {
    if (j !== partner) explain(j, beta[j]);
    selected += Number(j >= fixed);
  }
  const partnerPrecision = partner === undefined ? NaN : slabPrecision + weight * gram[partner * size + partner];
  for (let j = 0; j < size; j++) {
    if (j === partner) continue;
    let squares = gram[j * size + j];
    let pull = unexplained[j] + beta[j] * squares;
    if (partner !== undefined) {
      const shared = gram[j * size + partner];
      const slope = (weight * shared) / partnerPrecision;
      squares = Math.max(squares - slope * shared, 0);
      pull -= slope * (unexplained[partner] + beta[j] * shared);
    }
    const precision = slabPrecision + weight * squares;
    const centre = (weight * pull) / precision;
    let isIn = true;
    if (j >= fixed) {
      const others = selected - Number(beta[j] !== 0);
      // One more selected covariate makes the partner less likely to have been picked.
      const picking = partner === undefined ? 1 : others / (others + 1);
      const priorOdds = (picking * (included + others)) / (excluded + size - fixed - 1 - others);
      const odds = priorOdds * Math.sqrt(slabPrecision / precision) * Math.exp(0.5 * precision * centre * centre);
      isIn = random.uniform() > 1 / (1 + odds);
      selected = others + Number(isIn);
    }
    const value = isIn ? random.normal(centre, 1 / Math.sqrt(precision)) : 0;
    if (value !== beta[j]) explain(j, value - beta[j]);
    beta[j] = value;
  }
  if (partner !== undefined)
    beta[partner] = random.normal((weight * unexplained[partner]) / partnerPrecision, 1 / Math.sqrt(partnerPrecision));
}

function pickSelected(beta: Float64Array, { fixed }: Design, random: Random): number | undefined {
  const selected = activeIn(beta).filter((j) => j >= fixed);
  return selected.at(Math.floor(random.uniform() * selected.length));
}

/** With precision C Cᵀ, the draw is (C Cᵀ)⁻¹ (λζ Xᵀy + C z). */
function drawTogether({ design, slabPrecision }: GibbsInput, beta: Float64Array, weight: number, random: Random): void {
  const active = activeIn(beta);
  const count = active.length;
  if (count < 2) return;
  const precision = new Float64Array(count * count);
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < count; b++)
      precision[a * count + b] = weight * design.gram[active[a] * design.size + active[b]];
    precision[a * count + a] += slabPrecision;
  }
  const factor = cholesky(precision);
  if (!factor) return;
  const pull = multiplyLower(
    factor,
    active.map(() => random.normal()),
  );
  active.forEach((j, a) => (pull[a] += weight * design.cross[j]));
  solveFactored(factor, pull).forEach((value, a) => (beta[active[a]] = value));
}

/** A row for each kept step: the coefficients, the noise sd and the log-likelihood, all in the design's units. */
export const regressionSweeps: ChainTask<GibbsInput, Float64Array, Rows> = defineChainTask(
  "regression-sweeps",
  (input, { from, to }, { key }, beta) => {
    const { design, power, noiseVariance, warmup } = input;
    const { rows, size } = design;
    const firstKept = Math.min(to, Math.max(from, warmup));
    const output = makeRows(to - firstKept, size + 2);
    const random = new Random(key);
    let squares = residualSquares(design, beta, activeIn(beta));
    for (let step = from; step < to; step++) {
      random.seek(step);
      let precision = 0;
      for (let sweep = 0; sweep < SWEEPS_PER_DRAW; sweep++) {
        precision = random.gamma(1 + (rows * power) / 2, noiseVariance + (power * squares) / 2);
        const partner = sweep === 1 ? pickSelected(beta, design, random) : undefined;
        drawEach(input, beta, precision * power, random, partner);
        if (sweep === 0) drawTogether(input, beta, precision * power, random);
        squares = residualSquares(design, beta, activeIn(beta));
      }
      if (step < firstKept) continue;
      const row = (step - firstKept) * output.width;
      output.values.set(beta, row);
      output.values[row + size] = 1 / Math.sqrt(precision);
      output.values[row + size + 1] = (rows * (Math.log(precision) - LOG_2PI) - precision * squares) / 2;
    }
    return { state: beta, output };
  },
);
