// Tells simulations of another kind than the observed, such as an outbreak that died out. They say nothing of the
// parameters but how often they happen, and would swamp the scales of the rest.
import { sorted } from "../numerics/numeric.js";
import { type Rows, columnOf, rowOf, sliceRows } from "../numerics/rows.js";
import { quantileOfSorted } from "../samples/describe.js";
import type { Layout } from "./layout.js";
import { type CellScales, type Link, linked } from "./scales.js";

export interface Fence {
  /** Of some of the cells: each one's link, and the centre and spread of its values above the floor. */
  probes: { cell: number; link: Link; centre: number; spread: number; floor: number }[];
}

const MOST_PROBES = 60;
/** With fewer cells, a simulation that is far out is only in the tail of the same kind. */
const FEWEST_PROBES = 8;
const MOST_SORTED = 1000;
/** Each cell counts for at most five spreads, so this takes a third of them that far out. */
const LIMIT = 8;
/** A fence costs a classifier of who passes it, which is not worth having for fewer than this share. */
const LEAST_SHARE = 0.03;

function distance({ probes }: Fence, data: Float64Array): number {
  let total = 0;
  for (const { cell, link, centre, spread, floor } of probes) {
    const square = ((linked(link, data[cell]) - centre) / spread) ** 2;
    // A zero cannot lie any further out, so one that is out at all counts in full.
    total += data[cell] <= floor && square > 3 ? 25 : Math.min(square, 25);
  }
  return total / probes.length;
}

export function isBeyond(fence: Fence | null, data: Float64Array): boolean {
  return fence !== null && distance(fence, data) > LIMIT;
}

/** Null if there is no need of one, or the observed data are themselves far out. */
export function fitFence(layout: Layout, scales: CellScales, data: Rows, observed: Float64Array): Fence | null {
  const sample = sliceRows(data, 0, Math.min(data.count, MOST_SORTED));
  const stride = Math.ceil(data.width / MOST_PROBES);
  const probes = layout.columns
    .flatMap(({ offset, rows }, j) => Array.from(rows, (_, i) => ({ cell: offset + i, link: scales.links[j] })))
    .filter(({ cell }) => cell % stride === 0)
    .map(({ cell, link }) => {
      const above = columnOf(sample, cell).filter((y) => y > scales.floors[cell]);
      const ascending = sorted(above.map((y) => linked(link, y)));
      const [far, low, centre, high, other] = [0.1, 0.3, 0.5, 0.7, 0.9].map((p) => quantileOfSorted(ascending, p));
      // The tighter side is the one that the other kind has not stretched. A step keeps a count's spread from zero.
      const step = linked(link, observed[cell] + scales.steps[cell]) - linked(link, observed[cell]);
      const spread = Math.min((high - low) / 1.05, Math.min(centre - far, other - centre) / 0.9);
      return { cell, link, centre, spread: Math.max(spread, step), floor: scales.floors[cell] };
    })
    .filter(({ spread }) => spread > 0);
  const fence = { probes };
  if (probes.length < FEWEST_PROBES || distance(fence, observed) > LIMIT / 2) return null;
  let beyond = 0;
  for (let i = 0; i < sample.count; i++) beyond += Number(isBeyond(fence, rowOf(sample, i))) / sample.count;
  return beyond > LEAST_SHARE && beyond < 0.6 ? fence : null;
}
