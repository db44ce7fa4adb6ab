// The exact posterior of a simulator that proves to be a curve plus independent Gaussian noise, as most regressions and
// differential equations are. That form is tested again at the posterior, and the answer is dropped if it fails there.
import { z } from "zod";
import { type Draws, weightsOf } from "../../data/draws.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { type Scope, runOnce } from "../../method-runtime/scope.js";
import { type Part, type Task, definePart, defineTask } from "../../method-runtime/task.js";
import { JobError } from "../../platform/errors.js";
import {
  FINAL_GOAL,
  type Pace,
  anneal,
  drawsOf,
  posteriorPowers,
  renew,
  startPopulation,
} from "../../samplers/annealing/anneal.js";
import { BLOCK, type Weigh } from "../../samplers/annealing/moves.js";
import type { Source } from "../../samplers/annealing/source.js";
import { sampleDeterministic } from "../../samplers/exact-noise.js";
import { exactOptions, hasWholeNumbers } from "../../samplers/exact-posterior.js";
import { type Rows, makeRows, mapRows, pickRows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { keyFromSeed } from "../../stats/random/streams.js";
import { sum } from "../../stats/samples/describe.js";
import { resample } from "../../stats/samples/weighted.js";
import { simulate, usableRows } from "../sequential/reading.js";
import type { Subject } from "../sequential/subject.js";
import {
  type FoundNoise,
  isGaussianAndIndependent,
  isIndependentAlong,
  measureNoise,
  misfitsAt,
  termsAt,
} from "./law.js";
import { FEWEST_PROBES, type Form, type Probes, formOf, probe } from "./probe.js";

/** The noise's law is measured on this many simulations, which moves a posterior by about 0.02 sd. */
const REPEATS = 2500;
const MOST_CELLS = 2000;
/** Beyond this many parameters a population mixes far more slowly than NUTS does. */
const MOST_ANNEALED = 12;
const PROBES = 12;

export function isAnnealed({ dimension }: Prior): boolean {
  return dimension <= MOST_ANNEALED;
}

/** With fewer simulations a sampler would often run out, and a learned likelihood does better. */
function fewestSimulations(prior: Prior): number {
  return isAnnealed(prior) ? 30_000 + 6000 * prior.dimension : 15_000 * prior.dimension;
}

function drawsOfPrior(scope: Scope, name: string, count: number): Rows {
  const random = scope.random(name);
  return mapRows(makeRows(count, 0), scope.prior.dimension, () => scope.prior.sample(random));
}

async function measured(
  scope: Scope,
  subject: Subject,
  form: Form,
  probes: Probes,
): Promise<{ noise: FoundNoise; scores: Rows } | null> {
  const repeats = await simulate(scope, "repeats", subject, pickRows(probes.thetas, new Int32Array(REPEATS)));
  if (usableRows(null, repeats).length < REPEATS) return null;
  const found = measureNoise(subject, form, probes, repeats);
  return isGaussianAndIndependent(found.scores) ? found : null;
}

/** Null, after six simulations for most simulators, unless it has that form and the simulations would pay for using it. */
export async function findNoise(scope: Scope, subject: Subject): Promise<FoundNoise | null> {
  const { prior } = scope;
  if (scope.remaining < fewestSimulations(prior) || subject.observed.length > MOST_CELLS) return null;
  const key = keyFromSeed(`noise ${scope.random("streams").uniform()}`);
  const first = await probe(scope, "first", subject, drawsOfPrior(scope, "two", 2), key);
  if (first.thetas.count === 2 && !formOf(first, subject.observed, key)) return null;
  const probes = await probe(scope, "more", subject, drawsOfPrior(scope, "probes", PROBES), key);
  const form = probes.thetas.count >= FEWEST_PROBES ? formOf(probes, subject.observed, key) : null;
  const isSampled = isAnnealed(prior) || (form?.scalings && subject.form === "output" && !hasWholeNumbers(prior));
  return form && isSampled ? ((await measured(scope, subject, form, probes))?.noise ?? null) : null;
}

const cellTerms: (noise: FoundNoise) => Part<(thetas: Rows) => Promise<Rows>> = definePart(
  "found-noise-terms",
  (noise, context) => (thetas: Rows) => termsAt(noise, thetas, context),
);

const likelihood: (noise: FoundNoise) => Part<Weigh> = definePart(
  "found-noise-likelihood",
  (noise, context): Weigh =>
    async ({ thetas }) => [
      new Float64Array(thetas.count),
      mapRows(await termsAt(noise, thetas, context), 1, (terms) => [sum(terms)]).values,
    ],
);

export interface Sampling {
  /** Where a population starts, and whether that is already near the posterior. */
  start: Source;
  isNear: boolean;
  draws: number;
}

async function byAnnealing(
  scope: Scope,
  noise: FoundNoise,
  { start, isNear, draws }: Sampling,
): Promise<Outcome | null> {
  const { dimension } = scope.prior;
  const target = { start, weigh: likelihood(noise) };
  const pace: Pace = {
    goal: isNear ? 1 : FINAL_GOAL,
    moves: 10 + 3 * dimension,
    simulationsEach: noise.scalings ? 1 : 2,
  };
  // From the prior, a population must be large enough to have some members in each narrow mode.
  const count = BLOCK * (isNear ? 6 : scope.remaining < 500_000 || dimension > 5 ? 8 : 16);
  const first = await scope.step("start", (inner) => startPopulation(inner, target, count, pace));
  const few = await anneal(scope, "annealing", target, first, posteriorPowers(1), pace);
  const moves = Math.min(pace.moves, Math.floor(scope.remaining / ((draws + BLOCK) * pace.simulationsEach)));
  if (few.powers[2] < 1 || moves < 3) return null;
  const wanted = { powers: few.powers, count: draws };
  const all = await scope.step("draws", (inner) =>
    renew(inner, target, few, wanted, { ...pace, goal: pace.goal + 0.6, moves }),
  );
  return { draws: drawsOf(scope.prior, all), stopReason: "completed", warnings: [], details: {} };
}

function byGradients(scope: Scope, noise: FoundNoise, { draws }: Sampling): Promise<Outcome | null> {
  const settings = z.object(exactOptions).parse({ sampler: "nuts", targetEss: Math.max(10, Math.ceil(draws / 8)) });
  const problem = { ...scope.problem, cellTerms: { part: cellTerms(noise), width: noise.means.length } };
  return scope.step("chains", (inner) => sampleDeterministic(inner, settings), { problem, span: [0, 1] });
}

const scoresTask: Task<{ noise: FoundNoise; thetas: Rows }, Rows> = defineTask(
  "found-noise-scores",
  async ({ noise, thetas }, _range, context) => (await misfitsAt(noise, thetas, context)).scores,
);

/** Whether the form and the law that were found in the prior hold at the posterior, along the ways in which that varies. */
async function holdsAt(scope: Scope, noise: FoundNoise, draws: Draws): Promise<boolean> {
  const { subject, key } = noise;
  const thetas = pickRows(draws.rows, resample(weightsOf(draws), PROBES, scope.random("probes")));
  const probes = await probe(scope, "again", subject, thetas, key);
  const form = probes.thetas.count === PROBES ? formOf(probes, subject.observed, key) : null;
  const again = form && (await measured(scope, subject, { ...noise, scalings: form.scalings }, probes));
  if (!again) return false;
  const [before, now] = [
    await runOnce(scope, "before", scoresTask, { noise, thetas }, 2 * PROBES),
    await runOnce(scope, "now", scoresTask, { noise: again.noise, thetas }, 2 * PROBES),
  ];
  // Two measures of one law differ by about 0.03 in a mean and 2% in an sd.
  const agrees = before.values.every((z, at) => Math.abs(z - now.values[at]) < 0.2 + 0.12 * Math.abs(z));
  const moves = mapRows(sliceRows(now, 1), now.width, (row) => row.map((z, c) => z - now.values[c]));
  return (
    agrees &&
    Array.from({ length: moves.count }, (_, i) => rowOf(moves, i)).every((move) =>
      isIndependentAlong(again.scores, move),
    )
  );
}

/** The simulations that `holdsAt` runs. */
const CHECK_COST = REPEATS + 7 * PROBES;

/** Null if the simulations run out, or the form fails at the posterior. A third of them are left for another method. */
export async function sampleFoundNoise(outer: Scope, noise: FoundNoise, sampling: Sampling): Promise<Outcome | null> {
  const sample = isAnnealed(outer.prior) ? byAnnealing : byGradients;
  const attempt = (scope: Scope): Promise<Outcome | null> =>
    sample(scope, noise, sampling).catch((error: unknown) => {
      if (error instanceof JobError && error.code === "outside-simulations") return null;
      throw error;
    });
  const simulations = (2 * outer.remaining) / 3 - CHECK_COST;
  const outcome = await outer.step("sampling", attempt, {
    simulations,
    stage: "sampling the exact posterior",
    span: [0, 1],
  });
  if (!outcome || outcome.stopReason === "simulation-budget") return null;
  return (await outer.step("checking", (inner) => holdsAt(inner, noise, outcome.draws))) ? outcome : null;
}
