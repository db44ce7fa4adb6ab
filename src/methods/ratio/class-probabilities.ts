// Equation 23 of Rogers-Smith, Pesonen and Kaski: among classes of simulations, one for each particle, the chance that the
// observed data belong to a class is proportional to that particle's likelihood.
import { squaredDistance } from "../../stats/linear/frame.js";
import { logDeterminant } from "../../stats/linear/linalg.js";
import { train } from "../../stats/networks/network-training.js";
import { type Examples, examplesOf, predict } from "../../stats/networks/network.js";
import { asRows, indicesWhere, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { clamp, logSumExp } from "../../stats/numerics/special.js";
import type { StreamKey } from "../../stats/random/streams.js";
import { mean, orderOf } from "../../stats/samples/describe.js";
import { type Classes, classGaussians, whitened } from "./classes.js";
import type { Products } from "./features.js";
import { logisticLogits } from "./multinomial.js";

export type Classifier = { products: Products } | { hidden: number[] };

/** Every generation trains a network afresh, so its work is fixed at about this many rows and steps. */
const BATCH = 256;
const STEPS = 1200;

/** A tenth of the rows are held out, and the epoch that does best on them is kept. */
function networkLogits(
  { summaries, labels, count, observed }: Classes,
  hidden: number[],
  key: StreamKey,
): Float64Array {
  const examples = (isHeldOut: boolean): Examples => {
    const indices = indicesWhere(labels.length, (i) => (i % 10 === 1) === isHeldOut);
    return examplesOf(pickRows(summaries, indices), pickRows(asRows(labels, 1), indices));
  };
  const epochs = Math.round(clamp((STEPS * BATCH) / labels.length, 10, 200));
  const { kept } = train(
    {
      shape: { inputs: summaries.width, hidden, activation: "smooth", head: { kind: "softmax", classes: count } },
      schedule: { epochs, batch: BATCH, rate: 0.02, anneal: true, patience: epochs, clip: 5 },
      training: examples(false),
      heldOut: examples(true),
    },
    key,
  );
  const present = new Set(labels);
  return predict(kept, asRows(observed, observed.length)).values.map((logit, k) =>
    present.has(k) ? logit : -Infinity,
  );
}

/**
 * A network cannot learn how small a class's probability is where that class has no simulations, and overstates it. So
 * when the data lie beyond all of a class's simulations, its logit is held below that of a Gaussian fitted to them.
 */
function capTails(classes: Classes, logits: Float64Array): Float64Array {
  const { observed, labels, count } = classes;
  const fits = classGaussians(classes, labels.length < 5 * observed.length * count).map((gaussian) => {
    if (!gaussian) return { logit: -Infinity, reach: Infinity };
    const { rows, factor } = gaussian;
    const square = (point: Float64Array): number => squaredDistance(gaussian, point);
    let farthest = observed.length;
    for (let i = 0; i < rows.count; i++) farthest = Math.max(farthest, square(rowOf(rows, i)));
    return {
      logit: Math.log(rows.count) - logDeterminant(factor) - 0.5 * square(observed),
      reach: square(observed) / farthest,
    };
  });
  const near = Array.from(orderOf(fits.map(({ reach }) => reach))).filter(
    (k, rank) => rank === 0 || fits[k].reach < 0.7,
  );
  const shift = mean(near.map((k) => logits[k] - fits[k].logit));
  return logits.map((logit, k) => (fits[k].reach > 1 ? Math.min(logit, fits[k].logit + shift) : logit));
}

/** The log probability of each class at the observed summaries. */
export async function logClassProbabilities(
  given: Classes,
  classifier: Classifier,
  key: StreamKey,
): Promise<Float64Array> {
  const classes = whitened(given);
  const logits =
    "hidden" in classifier
      ? capTails(classes, networkLogits(classes, classifier.hidden, key))
      : await logisticLogits(classes, classifier.products);
  const total = logSumExp(logits);
  return logits.map((logit) => logit - total);
}
