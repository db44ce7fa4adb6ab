// A simulator with no noise gives the data no chance, unless they are its output rounded. Its closest fit is found as if
// the data had normal noise of unknown size, and that fit says which of the two it is.
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { formatNumber, listed } from "../../platform/phrases.js";
import {
  type Pace,
  anneal,
  drawsOf,
  posteriorPowers,
  renew,
  startPopulation,
} from "../../samplers/annealing/anneal.js";
import { BLOCK, type Weigh } from "../../samplers/annealing/moves.js";
import { priorSource } from "../../samplers/annealing/source.js";
import { cellsOf } from "../../stats/cells/layout.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, columnOf, pickRows, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { Space } from "../../stats/priors/space.js";
import { orderOf } from "../../stats/samples/describe.js";
import { simulate } from "./reading.js";
import { type Subject, simulateCells } from "./subject.js";

/** Counts can repeat by chance, so a simulator must repeat itself at this many different outputs. */
const PROBES = 8;
const FEWEST_SIMULATIONS = 200;

/** Whether the same parameters always give the same output. It takes two simulations to see that they do not. */
export async function isNoiseless(scope: Scope, subject: Subject): Promise<boolean> {
  if (scope.remaining < FEWEST_SIMULATIONS) return false;
  const random = scope.random("parameters");
  const outputs = new Set<string>();
  for (const count of [1, 2 * PROBES]) {
    const thetas = Array.from({ length: count }, () => scope.prior.sample(random));
    const data = await simulate(scope, `${count} twice`, subject, rowsFrom([...thetas, ...thetas]));
    for (let i = 0; i < count; i++) {
      const [first, second] = [i, count + i].map((row) => rowOf(data, row).join());
      if (first !== second) return false;
      outputs.add(first);
    }
  }
  return outputs.size >= PROBES;
}

/** The sd of rounding to the last decimal place that the values use, and at least a millionth of their size. */
function roundingOf(values: Float64Array): number {
  const places = [0, 1, 2, 3, 4, 5, 6].find((k) =>
    values.every((y) => Math.abs(y * 10 ** k - Math.round(y * 10 ** k)) < 1e-6),
  );
  return Math.max(
    places === undefined ? 0 : 10 ** -places / Math.sqrt(12),
    1e-6 * Math.sqrt(dot(values, values) / values.length),
    1e-300,
  );
}

/** For each column: its number of cells, the sd of its rounding, and the mean square of a data set's errors in that unit. */
function misfitsOf(
  { layout, observed }: Subject,
  data: Float64Array,
): { count: number; rounding: number; square: number }[] {
  return layout.columns.map((column) => {
    const y = cellsOf(observed, column);
    const rounding = roundingOf(y.length > 1 ? y : observed);
    const errors = cellsOf(data, column).map((value, i) => (value - y[i]) / rounding);
    return { count: y.length, rounding, square: dot(errors, errors) / y.length };
  });
}

/** The normal likelihood at the noise that fits best, which is at least the rounding. */
const closeness: (subject: Subject) => Part<Weigh> = definePart(
  "noiseless-likelihood",
  (subject, context): Weigh =>
    async ({ thetas }, key) => {
      const data = await simulateCells(subject, { thetas, count: thetas.count, key, first: 0 }, context);
      const logs = Float64Array.from({ length: data.count }, (_, i) =>
        misfitsOf(subject, rowOf(data, i)).reduce(
          (total, { count, square }) => total - (count / 2) * (square < 1 ? square : 1 + Math.log(square)),
          0,
        ),
      );
      return [new Float64Array(data.count), logs];
    },
);

/** Rounding errors have a mean square of one in their own unit, and none is over three. */
const MOST_ROUNDING = 3;

function diagnosis(subject: Subject, best: Rows, columns: readonly string[], isFinished: boolean): Warning {
  const misfits = misfitsOf(subject, best.values);
  const declare = `declare a noise model, such as "noise": { ${JSON.stringify(columns[0])}: { "dist": "normal", "sd": "sigma" } } with a prior for sigma, or add noise in the simulator`;
  const opening = "The model has no noise: the same parameters always give the same output.";
  if (misfits.every(({ square }) => square <= MOST_ROUNDING)) {
    const message = `${opening} It matches the data to their last digit, so these draws show only what that rounding leaves open. For measured data, ${declare}.`;
    return { code: "exact-fit", message };
  }
  const sizes = misfits.map(({ rounding, square }) => formatNumber(rounding * Math.sqrt(square), 2));
  const found = isFinished ? "Its closest fit misses" : "The closest fit that the simulations allowed misses";
  const message = `${opening} ${found} the data by about ${listed(sizes, "and", 4)}, so it cannot have made them. These draws assume normal noise of about that size. To fit it properly, ${declare}.`;
  return { code: "no-noise", message };
}

export async function fitNoiseless(scope: Scope, subject: Subject, draws: number): Promise<Outcome> {
  const { prior, problem } = scope;
  const space = new Space(prior, "natural");
  const target = { start: priorSource(space, scope.random("prior")), weigh: closeness(subject) };
  // Some twenty temperatures of five moves each take a population from a wide prior to the sixth digit.
  const count = BLOCK * clamp(Math.floor(scope.remaining / (100 * BLOCK)), 1, 4);
  const pace: Pace = { goal: 1, moves: scope.remaining < 100 * BLOCK ? 3 : 8 + prior.dimension, simulationsEach: 1 };
  const start = await scope.step("start", (inner) => startPopulation(inner, target, count, pace));
  let population = await anneal(scope, "annealing", target, start, posteriorPowers(1), pace);
  const { powers } = population;
  const wanted = Math.min(draws, BLOCK * Math.floor((scope.remaining - 1) / (BLOCK * pace.moves)));
  if (wanted > count) {
    const few = population;
    population = await scope.step("draws", (inner) => renew(inner, target, few, { powers, count: wanted }, pace));
  }
  const closest = orderOf(columnOf(population.terms, 2)).subarray(-1);
  const best = await simulate(scope, "closest", subject, space.toParameterRows(pickRows(population.latents, closest)));
  const isFinished = powers[2] === 1;
  return {
    draws: drawsOf(prior, population),
    stopReason: isFinished ? "completed" : "simulation-budget",
    warnings: [diagnosis(subject, best, problem.model?.columns ?? ["y"], isFinished)],
    details: {},
  };
}
