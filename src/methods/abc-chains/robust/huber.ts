// Huber's equations for the location and scale of each column (Ruli, Sartori and Ventura, equation 7).
import { type Part, definePart } from "../../../method-runtime/task.js";
import { type Rows, asRows, columnsOf } from "../../../stats/numerics/rows.js";
import { median, robustSpread } from "../../../stats/samples/describe.js";
import { type Cuts, type Equations, type Solved, noScale, psi, psiSlope, psiVariance } from "./equations.js";

interface Fit {
  location: number;
  scale: number;
}

/** The means of ψ(z) and of ψ(z)² down one column. */
function moments(data: Float64Array, first: number, stride: number, fit: Fit, cuts: Cuts): [number, number] {
  const { locationCut, scaleCut } = cuts;
  let total = 0;
  let squares = 0;
  for (let at = first; at < data.length; at += stride) {
    const z = (data[at] - fit.location) / fit.scale;
    total += psi(z, locationCut);
    squares += psi(z, scaleCut) * psi(z, scaleCut);
  }
  return [(total * stride) / data.length, (squares * stride) / data.length];
}

function solveColumn(column: Float64Array, cuts: Cuts): Fit {
  const [slope, variance] = [psiSlope(cuts.locationCut), psiVariance(cuts.scaleCut)];
  const spread = robustSpread(column);
  const fit = { location: median(column), scale: spread };
  for (let round = 0; round < 2000; round++) {
    if (!(fit.scale > 1e-9 * spread)) throw noScale();
    const [centre, square] = moments(column, 0, 1, fit, cuts);
    if (Math.abs(centre) + Math.abs(square / variance - 1) < 1e-10) break;
    fit.location += (fit.scale * centre) / Math.max(slope, 0.6);
    fit.scale *= Math.sqrt(square / variance);
  }
  return fit;
}

function roughly(data: Float64Array, fits: readonly Fit[]): number[] {
  return columnsOf(asRows(data, fits.length)).flatMap((column, j) => [
    median(column),
    Math.log(robustSpread(column) + 1e-9 * fits[j].scale),
  ]);
}

const huberEquations: (settings: { fits: Fit[]; cuts: Cuts }) => Part<Equations> = definePart(
  "huber-equations",
  ({ fits, cuts }) => {
    const variance = psiVariance(cuts.scaleCut);
    return {
      evaluate(data) {
        const values: number[] = [];
        for (let j = 0; j < fits.length; j++) {
          const [centre, square] = moments(data, j, fits.length, fits[j], cuts);
          values.push(centre, square - variance);
        }
        return values;
      },
      rough: (data) => roughly(data, fits),
    };
  },
);

export function solveHuber(observed: Rows, columns: readonly string[], cuts: Cuts): Solved {
  const fits = columnsOf(observed).map((column) => solveColumn(column, cuts));
  const estimate = fits.flatMap((fit, j) =>
    (["location", "scale"] as const).map((name) => ({
      name: columns.length > 1 ? `${name}(${columns[j]})` : name,
      value: fit[name],
    })),
  );
  return {
    part: huberEquations({ fits, cuts }),
    names: estimate.map(({ name }) => name),
    estimate,
    roughTarget: roughly(observed.values, fits),
  };
}
