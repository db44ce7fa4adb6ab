import { mixingWeight } from "../../src/methods/modular/mixing-weight.js";
import { formatCount, formatNumber } from "../../src/platform/phrases.js";
import type { Moments } from "../../src/stats/numerics/numeric.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { mean, sum } from "../../src/stats/samples/describe.js";
import { type Check, type Suite, near } from "../suite.js";

const REPLICATES = 20_000;
/** A squared error's sd is one to three times its mean, so this is at least three standard errors. */
const ALLOWANCE = 0.07;

function spherical(centre: Float64Array, precision: number): Moments {
  const size = centre.length;
  const covariance = Float64Array.from({ length: size * size }, (_, at) => Number(at % (size + 1) === 0) / precision);
  return { mean: centre, covariance };
}

/**
 * The risk for one parameter, by quadrature. Given the gap D between the two samples' means, the cut's mean is normal, and
 * the mixture's is that plus a function of D.
 */
function exactRisk(bias: number, cutPrecision: number, suspectPrecision: number): number {
  const fullPrecision = cutPrecision + suspectPrecision;
  const cutVariance = (10 / cutPrecision) ** 2;
  const gapVariance = cutVariance + 1 / suspectPrecision;
  const scores = Array.from({ length: 4000 }, (_, i) => (i - 1999.5) / 250);
  const densities = scores.map((z) => Math.exp(-(z ** 2) / 2));
  const squares = scores.map((z, i) => {
    const move = ((bias + z * Math.sqrt(gapVariance)) * suspectPrecision) / fullPrecision;
    const weight = Math.min(1, (1 / cutPrecision - 1 / fullPrecision) / move ** 2);
    return densities[i] * (weight * move - (z * cutVariance) / Math.sqrt(gapVariance)) ** 2;
  });
  return cutVariance * (1 - cutVariance / gapVariance) + sum(squares) / sum(densities);
}

function riskCheck(size: number, contamination: number): Check {
  const random = new Random(keyFromSeed(`${size} ${contamination}`));
  const bias = -0.25 * contamination;
  const variance = contamination * (0.1 ** 2 + 0.25 ** 2) + (1 - contamination) / 2 - bias ** 2;
  const [cutPrecision, suspectPrecision] = [1 + 100, 1000 / variance];
  const fullPrecision = cutPrecision + suspectPrecision;
  const indices = Array.from({ length: size }, (_, j) => j);
  const loss = { indices, root: indices.map((i) => indices.map((j) => Number(i === j))) };
  const losses = Array.from({ length: REPLICATES }, () => {
    const cut = random.sample("normal", size, 0, 10 / cutPrecision);
    const full = cut.map(
      (value) =>
        (cutPrecision * value + suspectPrecision * random.normal(bias, suspectPrecision ** -0.5)) / fullPrecision,
    );
    const gap = sum(cut.map((value, j) => (value - full[j]) ** 2));
    const weight = mixingWeight(spherical(cut, cutPrecision), spherical(full, fullPrecision), loss, "auto");
    return [0, 1, Math.min(1, size / cutPrecision / gap), weight].map((share) =>
      sum(cut.map((value, j) => ((1 - share) * value + share * full[j]) ** 2)),
    );
  });
  const [cut, full, figure, ours] = [0, 1, 2, 3].map((k) => mean(losses.map((row) => row[k])));
  const quantity = `d = ${size}, contamination ${contamination} (cut ${formatNumber(cut)}, full posterior ${formatNumber(full)}, the figure's weight ${formatNumber(figure)})`;
  if (size > 1) return { quantity, expected: `< ${formatNumber(cut)}`, ours: formatNumber(ours), holds: ours < cut };
  const exact = exactRisk(bias, cutPrecision, suspectPrecision);
  return near(quantity, ours, exact, ALLOWANCE * exact);
}

export const suite: Suite = {
  title: "Semi-modular risk by the default weight and by the paper's",
  method: `Figure 3 of Frazier and Nott without a sampler: the mean squared error of the mixture's mean beside the cut's, over ${formatCount(REPLICATES)} data sets at each level. The two samples' means are drawn from their normal limits, sigma is known, and the posteriors are conjugate. The figure's own weight is min(1, tr Cov_cut / ‖Δ‖²). For d = 5 the risk must be below the cut's, as the paper claims. For d = 1 that claim does not hold: the expected figures there are exact risks by quadrature, and exceed the cut's at a large contamination. No weight that gains at a small bias could avoid this, since a normal mean is admissible in one dimension. Ours must be within 7% of them.`,
  run: () => Promise.resolve([1, 5].flatMap((size) => [0, 0.2, 0.4, 0.6, 0.9].map((level) => riskCheck(size, level)))),
};
