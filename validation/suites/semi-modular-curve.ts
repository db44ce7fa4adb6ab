import { mixingWeight } from "../../src/methods/modular/mixing-weight.js";
import { formatNumber } from "../../src/platform/phrases.js";
import type { Moments } from "../../src/stats/numerics/numeric.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { mean, sd, sum } from "../../src/stats/samples/describe.js";
import type { Check, Suite } from "../suite.js";

const REPLICATES = 4000;

function spherical(centre: Float64Array, precision: number): Moments {
  const size = centre.length;
  const covariance = Float64Array.from({ length: size * size }, (_, at) => Number(at % (size + 1) === 0) / precision);
  return { mean: centre, covariance };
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
  const allowance = (2 * sd(losses.map((row) => row[3] - row[0]))) / Math.sqrt(REPLICATES);
  return {
    quantity: `d = ${size}, contamination ${contamination} (full posterior ${formatNumber(full)}, the figure's weight ${formatNumber(figure)})`,
    expected: `≤ ${formatNumber(cut)} + ${formatNumber(allowance, 2)}`,
    ours: formatNumber(ours),
    holds: ours <= cut + allowance,
  };
}

export const suite: Suite = {
  title: "Semi-modular risk by the default weight and by the paper's",
  method: `Figure 3 of Frazier and Nott without a sampler: the mean squared error of the mixture's mean beside the cut's, over ${REPLICATES} data sets at each level. The two samples' means are drawn from their normal limits, sigma is known, and the posteriors are conjugate. The figure's own weight is min(1, tr Cov_cut / ‖Δ‖²). For d = 1 neither weight stays below the cut, and none that gains at a small bias could, since a normal mean is admissible in one dimension. The allowance is two standard errors of the paired difference.`,
  run: () => Promise.resolve([1, 5].flatMap((size) => [0, 0.2, 0.4, 0.6, 0.9].map((level) => riskCheck(size, level)))),
};
