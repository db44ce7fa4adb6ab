// The parameters as regressions and networks take them: whitened, so that a thin ridge is as easy as a ball.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { standardised } from "../../stats/cells/layout.js";
import { tamed } from "../../stats/cells/scales.js";
import { quadratic } from "../../stats/features/compression.js";
import { type Frame, sampleFrame, whitenRows } from "../../stats/linear/frame.js";
import { dot } from "../../stats/linear/linalg.js";
import { type ColumnScale, fitScales, scaled } from "../../stats/networks/network-scaling.js";
import { sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, columnOf, fromColumns, joinColumns, pickColumns, sliceRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { type LinearMap, applyLinear } from "../../stats/regression/least-squares.js";

/** Another view of one parameter. */
type View = { index: number } & ({ kind: "level"; value: number } | { kind: "other-scale" });

export interface InputMap {
  scales: ColumnScale[];
  whitening: Frame;
  views: View[];
  viewScales: ColumnScale[];
  /** Quadratic functions of the whitened parameters that hardly vary. Each runs across a curved ridge, or across modes. */
  ridges: LinearMap | null;
}

const MOST_ROWS = 5000;
/** A whole-numbered parameter has an input for each of its commonest values. */
const MOST_LEVELS = 12;
/** A magnitude is given on both the plain and the log scale where the two are less alike than this. */
const MOST_ALIKE = 0.97;
/** Ridges are looked for among up to this many parameters. A quadratic of a Gaussian has a variance of at least one. */
const MOST_CURVED = 7;
const THIN = 0.08;
const TAILS = { core: 4, bend: 1 };

function viewsOf(prior: Prior, views: readonly View[], thetas: Rows): Rows {
  const columns = views.map((view) => {
    const { low, high, stretched } = prior.supports[view.index];
    return columnOf(thetas, view.index).map((x) => {
      if (view.kind === "level") return Number(x === view.value);
      return stretched ? x : Math.log(x + 1e-300) - (high < Infinity && low === 0 ? Math.log(high - x + 1e-300) : 0);
    });
  });
  return fromColumns(columns, thetas.count);
}

function chooseViews(prior: Prior, thetas: Rows, main: Rows): View[] {
  return prior.supports.flatMap(({ low, discrete }, index): View[] => {
    const column = columnOf(thetas, index);
    if (discrete) {
      const counts = new Map<number, number>();
      for (const value of column) counts.set(value, (counts.get(value) ?? 0) + 1);
      const common = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_LEVELS);
      const covered = common.reduce((total, [, count]) => total + count, 0) / column.length;
      if (counts.size < 3 || covered < 0.7) return [];
      return common.filter(([, count]) => count >= 10).map(([value]) => ({ index, kind: "level", value }));
    }
    if (low < 0) return [];
    const view: View = { index, kind: "other-scale" };
    const likeness = dot(standardised(viewsOf(prior, [view], thetas).values), standardised(columnOf(main, index)));
    return likeness < MOST_ALIKE * column.length ? [view] : [];
  });
}

function findRidges(white: Rows): LinearMap | null {
  if (white.width > MOST_CURVED || white.count < 30 * white.width ** 2) return null;
  const { mean, covariance } = sampleMoments(quadratic(white));
  const eigen = new EigenvalueDecomposition(Matrix.from1DArray(mean.length, mean.length, covariance), {
    assumeSymmetric: true,
  });
  const thin = eigen.realEigenvalues
    .flatMap((variance, k) =>
      variance > 1e-9 && variance < THIN
        ? [eigen.eigenvectorMatrix.getColumn(k).map((x) => x / Math.sqrt(variance))]
        : [],
    )
    .slice(0, white.width);
  return thin.length > 0
    ? { slopes: fromColumns(thin), intercepts: Float64Array.from(thin, (slopes) => -dot(slopes, mean)) }
    : null;
}

export function fitInputs(prior: Prior, all: Rows): InputMap {
  const thetas = sliceRows(all, 0, Math.min(all.count, MOST_ROWS));
  const latents = new Space(prior, "natural").toLatentRows(thetas);
  const scales = fitScales(latents, false, () => TAILS);
  const main = scaled(scales, latents);
  const views = chooseViews(prior, thetas, main);
  const viewScales = fitScales(viewsOf(prior, views, thetas), false, () => TAILS).map((scale, k) =>
    views[k].kind === "level" ? { ...scale, centre: 0, spread: 0.5 } : scale,
  );
  const whitening = sampleFrame(main);
  const isContinuous = prior.supports.every(({ discrete }) => !discrete);
  return {
    scales,
    whitening,
    views,
    viewScales,
    ridges: isContinuous ? findRidges(whitenRows(whitening, main)) : null,
  };
}

/** The whitened parameters, and then their other views. */
export function inputsOf(prior: Prior, { scales, whitening, views, viewScales, ridges }: InputMap, thetas: Rows): Rows {
  const main = scaled(scales, new Space(prior, "natural").toLatentRows(thetas));
  const white = whitenRows(whitening, main);
  const parts = [white];
  if (views.length > 0) parts.push(scaled(viewScales, viewsOf(prior, views, thetas)));
  if (ridges) {
    const across = applyLinear(ridges, quadratic(white));
    parts.push({ ...across, values: across.values.map(tamed) });
  }
  return parts.length > 1 ? joinColumns(parts) : white;
}

/** Inputs split into the whitened parameters, and functions of them whose expectations tell a posterior's shape. */
export function splitInputs(inputs: Rows, dimension: number): { coordinates: Rows; shapes: Rows } {
  const places = Array.from({ length: inputs.width }, (_, j) => j);
  const coordinates = pickColumns(inputs, places.slice(0, dimension));
  return { coordinates, shapes: joinColumns([quadratic(coordinates), pickColumns(inputs, places.slice(dimension))]) };
}
