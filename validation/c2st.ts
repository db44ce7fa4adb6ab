// The classifier two-sample test as Lueckmann et al. define it in "Benchmarking simulation-based inference".
import { train } from "../src/stats/networks/network-training.js";
import { type Shape, examplesOf, predict } from "../src/stats/networks/network.js";
import { type Rows, asRows, columnsOf, joinRows, mapRows, pick, pickRows } from "../src/stats/numerics/rows.js";
import { Random } from "../src/stats/random/random.js";
import { deriveKey, keyFromSeed } from "../src/stats/random/streams.js";
import { mean, sd } from "../src/stats/samples/describe.js";

const FOLDS = 5;
const BATCH = 200;

/**
 * The held-out accuracy of a classifier between two samples of one size: 0.5 if it cannot tell them apart. Both are
 * standardised by the reference. The network and its training are those of scikit-learn's MLPClassifier, with two
 * hidden layers of ten units for each dimension. Trying only some of the five `folds` estimates the same accuracy, with
 * more noise.
 */
export function c2st(reference: Rows, ours: Rows, folds: number = FOLDS): number {
  if (reference.count !== ours.count) throw new Error("C2ST needs two samples of one size");
  const { count, width } = reference;
  const moments = columnsOf(reference).map((column) => ({ centre: mean(column), spread: sd(column) }));
  const points = mapRows(joinRows([reference, ours]), width, (row) =>
    row.map((x, j) => (x - moments[j].centre) / moments[j].spread),
  );
  const labels = new Float64Array(2 * count).fill(1, count);
  const key = keyFromSeed(1);
  const order = new Random(key).permutation(2 * count);
  const shape: Shape = {
    inputs: width,
    hidden: [10 * width, 10 * width],
    activation: "relu",
    head: { kind: "logistic" },
  };
  const schedule = {
    epochs: 10_000,
    batch: BATCH,
    rate: 1e-3,
    anneal: false,
    patience: 11,
    tolerance: 1e-4,
    penalty: 1e-4 / BATCH,
  };
  const accuracies = Array.from({ length: folds }, (_, fold) => {
    const [tested, trained] = [true, false].map((held) => order.filter((_row, at) => (at % FOLDS === fold) === held));
    const training = examplesOf(pickRows(points, trained), asRows(pick(labels, trained), 1));
    const { kept } = train({ shape, schedule, training, heldOut: null }, deriveKey(key, fold));
    return mean(
      predict(kept, pickRows(points, tested)).values.map((odds, i) => Number(Number(odds > 0) === labels[tested[i]])),
    );
  });
  return mean(accuracies);
}
