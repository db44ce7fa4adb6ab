// The sizes of the networks and of their training, from the amount and the dimensions of the data alone.
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type EnsembleOptions, trainEnsemble } from "../../method-runtime/train.js";
import { JobError } from "../../platform/errors.js";
import {
  type ConditionalDensity,
  fitRegression,
  regressionNear,
  residuals,
} from "../../stats/networks/network-density.js";
import type { Lesson } from "../../stats/networks/network-training.js";
import { type Examples, type Head, type Network, examplesOf } from "../../stats/networks/network.js";
import { type Rows, sliceRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";

/** What a job may set. The rest is chosen here. */
export interface Effort {
  networks: number;
  /** How many of the last rows are held out. */
  heldOut?: number;
  hiddenUnits?: number | undefined;
  components?: number | undefined;
  epochs?: number | undefined;
  learningRate?: number | undefined;
}

/** The mean loss of each epoch, for each network. */
export type Curves = { training: number; heldOut: number | null }[][];

export interface Ensemble {
  networks: Network[];
  curves: Curves;
  /** Some network was lost to numbers that were not finite, or ended far worse than it had been. */
  unstable: boolean;
}

const FEWEST_STEPS = 1500;
/** Of a Gaussian prior on each weight, for each target and three more. It pulls a density towards its linear regression. */
const WEIGHT_PRECISION = 4.5;
/** With up to three columns and many rows there is little to overfit, and the full pull blurs the ends of a summary's range. */
const SMALL_PROBLEM_PRECISION = 1;
/** Low, because in a classifier it pulls the posterior towards the prior. */
const CLASSIFIER_PRECISION = 0.3;

/** The last rows are held out. */
export function trainingCount(count: number): number {
  return count - Math.ceil(Math.min(count * (count < 2000 ? 0.2 : 0.1), 5000));
}

function mixtureHead(size: number, count: number, { components }: Effort): Head {
  const each = 1 + (size * (size + 3)) / 2;
  const most = Math.min(size === 1 ? 8 : 20, 280 / each, count / (30 * each));
  return { kind: "mixture", size, components: components ?? Math.max(1, Math.floor(most)) };
}

function precisionOf(head: Head, width: number, count: number): number {
  if (head.kind !== "mixture") return CLASSIFIER_PRECISION;
  return width <= 3 && count >= 1000 ? SMALL_PROBLEM_PRECISION : WEIGHT_PRECISION * (3 + head.size);
}

export function lessonOf(head: Head, inputs: number, training: Examples, heldOut: Examples, effort: Effort): Lesson {
  const { count } = training;
  const width = training.values.length / count;
  const units = effort.hiddenUnits ?? (count < 3000 || width <= 3 || (width === 4 && count < 25_000) ? 32 : 64);
  const batch = count < 8000 ? 64 : 128;
  const usual = Math.min(10 + 4 * width, 30, 2e6 / count);
  const epochs = effort.epochs ?? Math.ceil(clamp((FEWEST_STEPS * batch) / count, Math.max(usual, 8), 200));
  return {
    shape: { inputs, hidden: new Array<number>(count < 3000 ? 2 : 3).fill(units), activation: "smooth", head },
    schedule: {
      epochs,
      batch,
      rate: effort.learningRate ?? 0.005,
      anneal: true,
      // Most of the gain comes as the rate falls, so only a long spell without any ends the work early.
      patience: Math.ceil(0.6 * epochs) + 2,
      penalty: precisionOf(head, width, count) / count,
      clip: 5,
    },
    training,
    heldOut,
  };
}

/** The held-out loss of a network that has learned nothing. */
function idleLoss(head: Head): number {
  return head.kind === "mixture" ? 1.42 * head.size : Math.LN2;
}

export async function trainNetworks(
  scope: Scope,
  lesson: Lesson,
  effort: Effort,
  options: EnsembleOptions = {},
): Promise<Ensemble> {
  const members = await trainEnsemble(scope, "networks", lesson, effort.networks, { span: [0, 1], ...options });
  const idle = idleLoss(lesson.shape.head);
  const sound = members.filter(({ curve, loss, steps, skipped }) => {
    const last = curve[curve.length - 1].training;
    return loss < Infinity && last < 1.25 * idle + 0.3 && skipped <= 0.01 * steps;
  });
  if (sound.length === 0) {
    throw new JobError(
      "training-diverged",
      "The training of every network diverged. Lower method.learningRate, or use summaries with lighter tails, or use abc-smc.",
    );
  }
  return {
    networks: sound.map(({ kept }) => kept),
    curves: members.map(({ curve }) => curve),
    unstable: sound.length < members.length,
  };
}

export interface LearnedDensity extends ConditionalDensity, Ensemble {}

/** The density of the targets given the inputs. The rows must be in random order. `focus` is the only input at which it will be used. */
export async function learnDensity(
  scope: Scope,
  inputs: Rows,
  targets: Rows,
  effort: Effort,
  partial?: (density: ConditionalDensity) => Outcome | null,
  focus?: Float64Array,
): Promise<LearnedDensity> {
  const count = effort.heldOut === undefined ? trainingCount(inputs.count) : inputs.count - effort.heldOut;
  const seen = [sliceRows(inputs, 0, count), sliceRows(targets, 0, count)] as const;
  const regression = (focus && regressionNear(...seen, focus)) ?? fitRegression(...seen);
  const rest = residuals(regression, inputs, targets);
  const part = (from: number, to?: number): Examples =>
    examplesOf(sliceRows(inputs, from, to), sliceRows(rest, from, to));
  const lesson = lessonOf(mixtureHead(targets.width, count, effort), inputs.width, part(0, count), part(count), effort);
  const ensemble = await trainNetworks(scope, lesson, effort, {
    partial: partial && ((networks) => partial({ regression, networks })),
  });
  return { regression, ...ensemble };
}
