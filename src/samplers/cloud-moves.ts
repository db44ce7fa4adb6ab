// Metropolis proposals shaped by a fixed cloud of points, which reach every mode that the cloud does.
import { type Part, definePart } from "../method-runtime/task.js";
import { LocalMixture, type LocalMixtureSpec, neighbourFactors } from "../stats/densities/local-mixture.js";
import { type Rows, joinRows, makeRows, pickRows, rowOf } from "../stats/numerics/rows.js";
import type { Prior } from "../stats/priors/prior.js";
import { Space } from "../stats/priors/space.js";
import type { Random } from "../stats/random/random.js";
import { equalWeights } from "../stats/samples/weighted.js";
import type { Move } from "./metropolis-steps.js";
import { spreadFactor } from "./proposal.js";

/** Each independent proposal weighs two points against twice this many kernels. */
const CENTRES = 100;
/** The shares of independent draws and of differences between two centres. The rest are steps of a random walk. */
const [DRAWN, DIFFERENCED] = [0.5, 0.1];

/** Each centre has two kernels: a narrow one that keeps to its own mode, and a wide one that covers the tails. */
export function cloudOf(prior: Prior, latents: Rows, random: Random): LocalMixtureSpec {
  const { count, width } = latents;
  const centres = pickRows(latents, random.permutation(count).subarray(0, CENTRES));
  const spread = spreadFactor(new Space(prior, "unbounded"), latents, equalWeights(count), 1);
  const factors = [2 * width + 4, Math.max(4 * width, centres.count / 3)].map((neighbours) =>
    neighbourFactors(centres, spread, Math.min(Math.round(neighbours), centres.count - 1), Math.min(1, 4 / width)),
  );
  return {
    centres: joinRows([centres, centres]),
    factors: joinRows(factors),
    weights: equalWeights(2 * centres.count),
  };
}

export class CloudMove implements Move {
  private readonly mixture: LocalMixture;
  private readonly pair: Rows;
  /** Each categorical parameter, with its first cell and its number of cells. */
  private readonly categories: [index: number, first: number, cells: number][];

  constructor(
    private readonly cloud: LocalMixtureSpec,
    { supports }: Prior,
  ) {
    this.mixture = new LocalMixture(cloud);
    this.pair = makeRows(2, supports.length);
    this.categories = supports.flatMap(({ unordered, values, low, high }, index): CloudMove["categories"] =>
      unordered ? [[index, values ? 0 : low, values?.length ?? high - low + 1]] : [],
    );
  }

  propose(current: Float64Array, random: Random, out: Float64Array): number {
    const { centres, factors } = this.cloud;
    const size = current.length;
    const kind = random.uniform();
    if (kind < DRAWN) {
      this.mixture.sample(random, out);
      this.pair.values.set(current);
      this.pair.values.set(out, size);
      const [back, forth] = this.mixture.logDensities(this.pair);
      return back - forth;
    }
    out.set(current);
    const [a, b] = [random.integer(centres.count), random.integer(centres.count)];
    if (kind < DRAWN + DIFFERENCED && a % (centres.count / 2) !== b % (centres.count / 2)) {
      // Ter Braak and Vrugt, "Differential evolution Markov chain with snooker updater and fewer chains".
      for (let j = 0; j < size; j++) out[j] += centres.values[a * size + j] - centres.values[b * size + j];
    } else if (this.categories.length > 0 && random.uniform() < 0.3) {
      const [index, first, cells] = this.categories[random.integer(this.categories.length)];
      out[index] = first + random.uniform(-0.5, cells - 0.5);
    } else {
      // The kernel is picked without regard to the point, so the step is symmetric. Its length varies twentyfold.
      const [factor, scale] = [
        rowOf(factors, a),
        (3 * 20 ** -(random.uniform() ** 2)) / Math.sqrt(Math.min(size, 4 + size / 4)),
      ];
      for (let j = 0; j < size; j++) {
        const noise = scale * random.normal();
        for (let i = j; i < size; i++) out[i] += factor[i * size + j] * noise;
      }
    }
    return 0;
  }
}

export const cloudMove: (cloud: LocalMixtureSpec) => Part<Move> = definePart(
  "cloud-move",
  (cloud, { prior }) => new CloudMove(cloud, prior),
);
