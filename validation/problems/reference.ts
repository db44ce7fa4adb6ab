// A problem's exact posterior, by Metropolis on its likelihood. It shares no sampler with the default method.
import { type FullMixture, drawFrom, mixtureLogDensities, normalised } from "../../src/stats/densities/full-mixture.js";
import { sampleFrame } from "../../src/stats/linear/frame.js";
import { invertLower, multiplyLower } from "../../src/stats/linear/linalg.js";
import { columnsOf, rowsFrom } from "../../src/stats/numerics/rows.js";
import { Prior } from "../../src/stats/priors/prior.js";
import type { Random } from "../../src/stats/random/random.js";
import { meanEss } from "../../src/stats/samples/convergence.js";
import { mean, sd } from "../../src/stats/samples/describe.js";
import type { Covariates, Problem, Values } from "./problem.js";

export interface Exact {
  mean: number;
  sd: number;
}

/** At this size the reference's own error is under 0.03 sd. */
const LEAST_ESS = 1500;
const STRETCH = 6000;
const MOST_STRETCHES = 100;

interface Walker {
  point: Float64Array;
  log: number;
}

function step(walker: Walker, point: Float64Array, log: number, correction: number, random: Random): boolean {
  if (!(Math.log(random.uniform()) < log - walker.log + correction)) return false;
  Object.assign(walker, { point, log });
  return true;
}

/** A random walk that learns the shape of the mode in which it starts. */
function explore(
  logDensity: (point: Float64Array) => number,
  start: Float64Array,
  random: Random,
): { centre: Float64Array; factor: Float64Array } {
  const size = start.length;
  const walker = { point: start, log: logDensity(start) };
  let frame = {
    centre: start,
    factor: new Float64Array(size * size).map((_, at) => (at % (size + 1) === 0 ? 0.05 : 0)) as Float64Array,
  };
  for (let window = 0, scale = 1; window < 6; window++, scale = 2 / Math.sqrt(size)) {
    const visited = Array.from({ length: 150 * size * (window > 3 ? 2 : 1) }, () => {
      const point = multiplyLower(frame.factor, random.sample("normal", size, 0, scale)).map(
        (move, j) => walker.point[j] + move,
      );
      scale *= Math.exp(0.05 * (Number(step(walker, point, logDensity(point), 0, random)) - 0.25));
      return walker.point;
    });
    frame = sampleFrame(rowsFrom(visited), 1e-3);
  }
  return frame;
}

export function exactPosterior(problem: Problem, y: Values, x: Covariates, random: Random): Exact[] {
  const blocks = Object.entries(problem.priors).map(([name, prior]) => ({ name, size: null, prior }));
  const prior = new Prior({ blocks, constraints: problem.constraints ?? [] });
  // Magnitudes move on the log scale, on which the ridge of a product is straight. Whole numbers are rounded.
  const isLogged = prior.supports.map(({ low, discrete }) => low >= 0 && !discrete);
  const thetaAt = (point: Float64Array): Float64Array =>
    point.map((u, j) => (isLogged[j] ? Math.exp(u) : prior.supports[j].discrete ? Math.round(u) : u));
  const logDensity = (point: Float64Array): number => {
    const theta = thetaAt(point);
    const log = point.reduce((total, u, j) => total + (isLogged[j] ? u : 0), prior.logDensity(theta));
    return log > -Infinity ? log + problem.logLikelihood(Array.from(theta), y, x) : log;
  };
  const starts = [problem.truth, ...(problem.modes ?? [])].map((theta) =>
    Float64Array.from(theta, (value, j) => (isLogged[j] ? Math.log(value) : value)),
  );
  const frames = starts.map((start) => explore(logDensity, start, random));
  const jumps: FullMixture = normalised(
    frames.flatMap(({ centre, factor }) =>
      [1.1, 2.5].map((width) => ({
        logWeight: -width,
        mean: centre,
        root: invertLower(factor).values.map((entry) => entry / width),
      })),
    ),
  );
  const walker = { point: starts[0], log: logDensity(starts[0]) };
  const draws: Float64Array[] = [];
  for (let stretch = 0; stretch < MOST_STRETCHES; stretch++) {
    for (let i = 0; i < STRETCH; i++) {
      const jump = drawFrom(jumps, random);
      const [here, there] = mixtureLogDensities(jumps, rowsFrom([walker.point, jump]));
      step(walker, jump, logDensity(jump), here - there, random);
      const noise = random.sample("normal", jump.length, 0, Math.exp(random.uniform(-2, 1)) / Math.sqrt(jump.length));
      const near = multiplyLower(frames[i % frames.length].factor, noise).map((move, j) => walker.point[j] + move);
      step(walker, near, logDensity(near), 0, random);
      draws.push(thetaAt(walker.point));
    }
    const columns = columnsOf(rowsFrom(draws));
    if (columns.every((column) => sd(column) === 0 || meanEss(column, 1) > LEAST_ESS))
      return columns.map((column) => ({ mean: mean(column), sd: sd(column) }));
  }
  throw new Error(`The reference for ${problem.name} did not converge`);
}
