// An increasing map for each cell that makes its simulated values of order one, and what is known of their lattice.
import { sorted } from "../numerics/numeric.js";
import { type Rows, columnOf, makeRows, sliceRows } from "../numerics/rows.js";
import { clamp, normalQuantile } from "../numerics/special.js";
import { maximum, mean, minimum, quantile, quantileOfSorted, sd, sum } from "../samples/describe.js";
import { denoised, denoisedScales } from "./denoise.js";
import { type ColumnLayout, type Layout, cellsOf } from "./layout.js";

/** y, √(y + shift) or log(y + shift). */
export interface Link {
  power: 1 | 0.5 | 0;
  shift: number;
}

export interface CellScales {
  /** One for each column. The rest have a value for each cell. */
  links: Link[];
  centres: Float64Array;
  /** Zero for a cell that never varies. */
  spreads: Float64Array;
  /** The gap between the values that a count or a rounded value can take, or zero. */
  steps: Float64Array;
  /** Values at which simulations pile up at the end of their range, as censored ones do. Infinite where there is none. */
  floors: Float64Array;
  ceilings: Float64Array;
}

/** Enough simulations to place each cell's quantiles. */
const MOST_SORTED = 1500;
/** Enough cells of a column to choose its link. */
const MOST_PROBED = 40;
/** Beyond this many spreads, a value grows only as its logarithm. */
const CORE = 4;

export function linked({ power, shift }: Link, y: number): number {
  if (power === 1) return y;
  const x = y + shift;
  if (power === 0.5) return Math.sign(x) * Math.sqrt(Math.abs(x));
  return Math.log(Math.max(x, shift > 0 ? shift / 4 : Number.MIN_VALUE));
}

export function tamed(z: number): number {
  if (z > CORE) return CORE + Math.log(Math.min(z, 1e30) - CORE + 1);
  return z < -CORE ? -CORE - Math.log(Math.min(-z, 1e30) - CORE + 1) : z;
}

/** The step between ascending values that lie on a lattice, as counts and proportions do. Zero for any others. */
export function stepOf(ascending: Float64Array): number {
  const rounding = 1e-12 * Math.max(-ascending[0], ascending[ascending.length - 1]);
  const gaps: number[] = [];
  for (let i = 1; i < ascending.length; i++)
    if (ascending[i] - ascending[i - 1] > rounding) gaps.push(ascending[i] - ascending[i - 1]);
  if (gaps.length === 0 || gaps.length > ascending.length / 2) return Number(ascending.every(Number.isInteger));
  const step = minimum(gaps);
  return gaps.every((gap) => Math.abs(gap / step - Math.round(gap / step)) < 1e-3) ? step : 0;
}

/** The mean and sd with the outer 2% on each side pulled in, unless that leaves no spread. */
function winsorised(ascending: Float64Array): { centre: number; spread: number } {
  const [low, high] = [0.02, 0.98].map((p) => quantileOfSorted(ascending, p));
  const values = low < high ? ascending.map((value) => clamp(value, low, high)) : ascending;
  const [centre, spread] = [mean(values), sd(values)];
  return { centre, spread: spread > 1e-13 * Math.abs(centre) && spread < Infinity ? spread : 0 };
}

/** The shares of continuous values that lie on their lowest and on their highest. */
function pilesOf(ascending: Float64Array): [number, number] {
  const { length } = ascending;
  const counts = [ascending.lastIndexOf(ascending[0]) + 1, length - ascending.indexOf(ascending[length - 1])];
  const [low, high] = counts.map((count) => (count > 1 ? count / length : 0));
  return [low, high];
}

/** For censored values, those of the Gaussian whose quantiles match the uncensored part. Otherwise as `winsorised`. */
function latentMoments(ascending: Float64Array): { centre: number; spread: number } {
  const [low, high] = pilesOf(ascending);
  const free = 1 - low - high;
  if (free > 0.98 || free * ascending.length < 20) return winsorised(ascending);
  const chances = [0.1, 0.9].map((share) => low + share * free);
  const [[a, b], [from, to]] = [chances.map((p) => quantileOfSorted(ascending, p)), chances.map(normalQuantile)];
  const spread = (b - a) / (to - from);
  return spread > 0 ? { centre: a - spread * from, spread } : winsorised(ascending);
}

/** The link under which the cells are most nearly Gaussian, by the likelihood of Box and Cox. */
function chooseLink(cells: Float64Array[], observed: Float64Array): Link {
  const lowest = Math.min(minimum(observed), ...cells.map((ascending) => ascending[0]));
  const identity: Link = { power: 1, shift: 0 };
  if (lowest < 0) return identity;
  const isCount = cells.every((ascending) => ascending.every(Number.isInteger));
  const least = Math.min(...cells.map((ascending) => ascending.find((y) => y > 0) ?? Infinity));
  const shift = isCount ? 1 : lowest > 0 || least === Infinity ? 0 : least;
  const links: Link[] = [identity, { power: 0.5, shift: shift / 2 }, { power: 0, shift }];
  // The cells that are least censored show the shape best.
  const censored = cells.map((ascending) => (isCount ? 0 : sum(pilesOf(ascending))));
  const clearest = cells.filter((_, i) => censored[i] <= quantile(censored, 0.25) + 0.02);
  const merits = links.map((link) =>
    mean(
      clearest.map((ascending) => {
        const { spread } = winsorised(ascending.map((y) => linked(link, y)));
        if (spread === 0) return 0;
        // A link must gain a little, since the values themselves are the likelier to be linear in the parameters.
        if (link.power === 1) return 0.02 - Math.log(spread);
        const stretch = (link.power - 1) * mean(ascending.map((y) => Math.log(y + link.shift)));
        return stretch + Math.log((link.power || 1) / spread);
      }),
    ),
  );
  return links[merits.indexOf(maximum(merits.filter(Number.isFinite)))] ?? identity;
}

export function fitCellScales(layout: Layout, data: Rows, observed: Float64Array): CellScales {
  const sample = sliceRows(data, 0, Math.min(data.count, MOST_SORTED));
  const { count, width } = sample;
  const [centres, spreads, steps, floors, ceilings] = Array.from({ length: 5 }, () => new Float64Array(width));
  const links = layout.columns.map((column) => {
    const cells = Array.from(column.rows, (_, i) => sorted(columnOf(sample, column.offset + i)));
    const stride = Math.ceil(cells.length / MOST_PROBED);
    const link = chooseLink(
      cells.filter((_, i) => i % stride === 0),
      cellsOf(observed, column),
    );
    cells.forEach((ascending, i) => {
      const cell = column.offset + i;
      steps[cell] = stepOf(ascending);
      const values = link.power === 1 ? ascending : ascending.map((y) => linked(link, y));
      const { centre, spread } = steps[cell] > 0 ? winsorised(values) : latentMoments(values);
      [centres[cell], spreads[cell]] = [centre, spread];
      // A pile must be too large for the chance ties of a lattice's tail.
      const pile = Math.min(count - 1, steps[cell] > 0 ? Math.ceil(0.02 * count) : 1);
      floors[cell] = ascending[pile] === ascending[0] ? ascending[0] : -Infinity;
      ceilings[cell] = ascending[count - 1 - pile] === ascending[count - 1] ? ascending[count - 1] : Infinity;
    });
    return link;
  });
  const variances = spreads.map((spread) => (spread * spread) / count);
  const pooled = denoisedScales(layout, spreads, count);
  const smooth = denoised(layout, centres, variances);
  return {
    links,
    // A cell that is far tighter than the rest of its column would be thrown by an error that is small to them.
    centres: centres.map((centre, c) => (Math.abs(smooth[c] - centre) < 0.5 * spreads[c] ? smooth[c] : centre)),
    spreads: pooled,
    steps,
    floors,
    ceilings,
  };
}

export function standardCell({ centres, spreads }: CellScales, link: Link, cell: number, y: number): number {
  return spreads[cell] > 0 ? tamed((linked(link, y) - centres[cell]) / spreads[cell]) : 0;
}

export function standardCells(layout: Layout, scales: CellScales, { values, count, width }: Rows): Rows {
  const out = makeRows(count, width);
  for (let i = 0; i < count; i++) {
    layout.columns.forEach(({ offset, rows }, j) => {
      const link = scales.links[j];
      for (let cell = offset, end = offset + rows.length; cell < end; cell++)
        out.values[i * width + cell] = standardCell(scales, link, cell, values[i * width + cell]);
    });
  }
  return out;
}

/** Whether some of a column's continuous cells pile up at an end. */
export function isCensored({ steps, floors, ceilings }: CellScales, { offset, rows }: ColumnLayout): boolean {
  return rows.some(
    (_, i) =>
      steps[offset + i] === 0 &&
      floors[offset + i] < ceilings[offset + i] &&
      Math.min(-floors[offset + i], ceilings[offset + i]) < Infinity,
  );
}

/** Whether most of some column's observed cells differ from a value that never varies. A few may only be rare events. */
export function contradicts(layout: Layout, { floors, spreads }: CellScales, observed: Float64Array): boolean {
  return layout.columns.some(({ offset, rows }) => {
    const missed = rows.filter((_, i) => {
      const cell = offset + i;
      return spreads[cell] === 0 && Math.abs(observed[cell] - floors[cell]) > 1e-6 * Math.abs(floors[cell]);
    });
    return 2 * missed.length > rows.length;
  });
}
