// The no-U-turn transition (Hoffman and Gelman, "The No-U-Turn sampler"), with multinomial sampling along the path and
// the turning criterion of Betancourt, "A conceptual introduction to Hamiltonian Monte Carlo".
import { type ChainTask, defineChainTask } from "../method-runtime/task.js";
import type { Frame } from "../stats/linear/frame.js";
import { dot } from "../stats/linear/linalg.js";
import { makeRows } from "../stats/numerics/rows.js";
import { softplus } from "../stats/numerics/special.js";
import { Random } from "../stats/random/random.js";
import type { Trace } from "./chain-sampling.js";
import { type Density, type Point, type Target, openDensity } from "./exact-target.js";
import { type Metric, colour, roundGradient } from "./metric.js";
import { jump } from "./mode-jumps.js";

/** At most 1,023 leapfrog steps a path, as in Stan. */
export const MOST_DEPTH = 10;
/** An energy error above this means that the path has left the density that it should follow. */
const DIVERGENCE = 1000;
/** The extras of a trace. */
export const NUTS_EXTRAS = ["divergent", "leapfrogs", "acceptance"] as const;

export interface NutsState {
  latent: Float64Array;
  /** Null until the chain has evaluated `latent`. */
  point: Point | null;
  logStep: number;
  /** Dual averaging: where the log step is drawn toward, the mean shortfall of acceptance, and the averaged log step. */
  adaptation: { centre: number; shortfall: number; average: number };
}

export interface NutsInput {
  target: Target;
  metric: Metric;
  /** Null holds the step size fixed. */
  targetAcceptance: number | null;
  /** A path has fewer than 2 to this power leapfrog steps. Default: `MOST_DEPTH`. */
  depth?: number;
  /** Between which each step tries to jump. */
  modes?: Frame[];
}

export function nutsState(latent: Float64Array, logStep: number): NutsState {
  return { latent, point: null, logStep, adaptation: { centre: logStep + Math.LN2, shortfall: 0, average: logStep } };
}

/** A point with its momentum and force, both in the metric's round coordinates. */
interface Phase {
  point: Point;
  momentum: Float64Array;
  force: Float64Array;
}

/** A stretch of the path, from the end nearest its origin to the farthest. */
interface Tree {
  near: Phase;
  far: Phase;
  chosen: Point;
  logWeight: number;
  momentumSum: Float64Array;
}

function plus(a: Float64Array, b: Float64Array, times: number): Float64Array {
  const out = new Float64Array(a.length);
  for (let j = 0; j < a.length; j++) out[j] = a[j] + times * b[j];
  return out;
}

function isStraight(first: Phase, last: Phase, sum: Float64Array, more: Float64Array): boolean {
  return (
    dot(first.momentum, sum) + dot(first.momentum, more) > 0 && dot(last.momentum, sum) + dot(last.momentum, more) > 0
  );
}

/** The two checks across the seam catch a path that has come full circle. */
function joinsStraight(inner: Tree, outer: Tree): boolean {
  return (
    isStraight(inner.near, outer.far, inner.momentumSum, outer.momentumSum) &&
    isStraight(inner.near, outer.near, inner.momentumSum, outer.near.momentum) &&
    isStraight(inner.far, outer.far, outer.momentumSum, inner.far.momentum)
  );
}

class Path {
  divergent: boolean = false;
  leapfrogs: number = 0;
  acceptanceSum: number = 0;
  private startEnergy: number = 0;

  constructor(
    private readonly density: Density,
    private readonly metric: Metric,
    private readonly random: Random,
  ) {}

  async follow(point: Point, stepSize: number, mostDepth: number): Promise<Point> {
    const { random } = this;
    const momentum = point.latent.map(() => random.normal());
    const start = { point, momentum, force: roundGradient(this.metric, point.gradient) };
    this.startEnergy = 0.5 * dot(momentum, momentum) - point.logDensity;
    let tree: Tree = { near: start, far: start, chosen: point, logWeight: 0, momentumSum: momentum };
    for (let depth = 0, step = stepSize; depth < mostDepth; depth++) {
      if (random.uniform() < 0.5) [step, tree] = [-step, { ...tree, near: tree.far, far: tree.near }];
      const outer = await this.grow(tree.far, step, depth);
      if (!outer) break;
      const isLast = !joinsStraight(tree, outer);
      // The new half is favoured, which carries the chain further and keeps its distribution.
      tree = this.join(tree, outer, tree.logWeight);
      if (isLast) break;
    }
    return tree.chosen;
  }

  private join(inner: Tree, outer: Tree, logRival?: number): Tree {
    const logWeight = inner.logWeight + softplus(outer.logWeight - inner.logWeight);
    const chosen = -this.random.exponential() < outer.logWeight - (logRival ?? logWeight) ? outer.chosen : inner.chosen;
    return {
      near: inner.near,
      far: outer.far,
      chosen,
      logWeight,
      momentumSum: plus(inner.momentumSum, outer.momentumSum, 1),
    };
  }

  /** Null if the new stretch diverges or turns. */
  private async grow(from: Phase, step: number, depth: number): Promise<Tree | null> {
    if (depth === 0) return this.leapfrog(from, step);
    const inner = await this.grow(from, step, depth - 1);
    const outer = inner && (await this.grow(inner.far, step, depth - 1));
    return inner && outer && joinsStraight(inner, outer) ? this.join(inner, outer) : null;
  }

  private async leapfrog(from: Phase, step: number): Promise<Tree | null> {
    this.leapfrogs++;
    const momentum = plus(from.momentum, from.force, step / 2);
    const point = await this.density(plus(from.point.latent, colour(this.metric, momentum), step), true);
    if (point.logDensity === -Infinity) {
      this.divergent = true;
      return null;
    }
    const force = roundGradient(this.metric, point.gradient);
    for (let j = 0; j < force.length; j++) momentum[j] += (step / 2) * force[j];
    const logWeight = this.startEnergy + point.logDensity - 0.5 * dot(momentum, momentum);
    this.divergent = !(logWeight > -DIVERGENCE);
    if (this.divergent) return null;
    this.acceptanceSum += Math.min(1, Math.exp(logWeight));
    const phase = { point, momentum, force };
    return { near: phase, far: phase, chosen: point, logWeight, momentumSum: momentum };
  }
}

/** Algorithm 6 of Hoffman and Gelman, with their constants. */
function adapt(state: NutsState, shortfall: number, count: number): void {
  const { adaptation } = state;
  adaptation.shortfall += (shortfall - adaptation.shortfall) / (count + 10);
  state.logStep = adaptation.centre - (Math.sqrt(count) / 0.05) * adaptation.shortfall;
  adaptation.average += (state.logStep - adaptation.average) * count ** -0.75;
}

export const nutsSteps: ChainTask<NutsInput, NutsState, Trace> = defineChainTask(
  "nuts",
  async ({ target, metric, targetAcceptance, depth = MOST_DEPTH, modes = [] }, { from, to }, context, state) => {
    const density = await openDensity(target, context);
    const random = new Random(context.key);
    const size = state.latent.length;
    const trace = makeRows(to - from, size + 2 + NUTS_EXTRAS.length);
    let point = state.point ?? (await density(state.latent, true));
    for (let step = from; step < to; step++) {
      const path = new Path(density, metric, random.seek(step));
      point = await path.follow(point, Math.exp(state.logStep), depth);
      if (modes.length > 1) point = await jump(density, point, modes, random);
      const acceptance = path.acceptanceSum / path.leapfrogs;
      if (targetAcceptance !== null) adapt(state, targetAcceptance - acceptance, step + 1);
      const row = (step - from) * trace.width;
      trace.values.set(point.latent, row);
      trace.values.set(
        [point.logDensity, point.logLikelihood, Number(path.divergent), path.leapfrogs, acceptance],
        row + size,
      );
    }
    return { state: { ...state, latent: point.latent, point }, output: trace };
  },
);
