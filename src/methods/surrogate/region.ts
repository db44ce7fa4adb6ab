// Where the search may go, and its first points. Both are in the prior's natural space.
import { sorted } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf, makeRows, mapRows, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";
import { sobolPoints } from "../../stats/random/sobol.js";
import { quantileOfSorted } from "../../stats/samples/describe.js";

export interface Region {
  low: Float64Array;
  high: Float64Array;
  /** Whether the prior goes on beyond each end. */
  openLow: boolean[];
  openHigh: boolean[];
}

export interface Design {
  region: Region;
  /** Sobol points through the prior's marginal quantiles, less those that break a constraint. */
  points: Rows;
}

/** The region is the range of the prior's draws, and `margin` times that range on each side where the prior allows. */
export function designFor(prior: Prior, count: number, margin: number, random: Random): Design {
  const space = new Space(prior, "natural");
  const draws = mapRows(makeRows(Math.max(2000, count), 0), prior.dimension, () =>
    space.toLatent(prior.sample(random), random),
  );
  const columns = columnsOf(draws).map(sorted);
  const [floor, ceiling] = ([-1, 1] as const).map((side) =>
    space
      .toLatent(Float64Array.from(prior.supports, ({ low, high }) => (side < 0 ? low : high)))
      .map((bound, j) => bound + (prior.supports[j].discrete ? side / 2 : 0)),
  );
  const ranges = columns.map((column) => column[draws.count - 1] - column[0]);
  const low = floor.map((bound, j) => Math.max(bound, columns[j][0] - margin * ranges[j]));
  const high = ceiling.map((bound, j) => Math.min(bound, columns[j][draws.count - 1] + margin * ranges[j]));

  const cube = sobolPoints(8 * count, prior.dimension, random);
  const points: Float64Array[] = [];
  for (let i = 0; points.length < count; i++) {
    const latent =
      i < cube.count
        ? rowOf(cube, i).map((share, j) => quantileOfSorted(columns[j], share))
        : rowOf(draws, (i - cube.count) % draws.count);
    if (prior.contains(space.toParameters(latent))) points.push(latent);
  }
  return {
    region: {
      low,
      high,
      openLow: Array.from(low, (end, j) => end > floor[j]),
      openHigh: Array.from(high, (end, j) => end < ceiling[j]),
    },
    points: rowsFrom(points),
  };
}

export function isInside({ low, high }: Region, latent: Float64Array): boolean {
  for (let j = 0; j < latent.length; j++) if (!(latent[j] >= low[j] && latent[j] <= high[j])) return false;
  return true;
}
