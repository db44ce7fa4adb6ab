// Trains the rivals that work on vectors, and the classifier of which simulations are usable.
import type { Scope } from "../../method-runtime/scope.js";
import { JobError } from "../../platform/errors.js";
import { stepOf } from "../../stats/cells/scales.js";
import { independentColumns } from "../../stats/linear/redundancy.js";
import type { ConditionalDensity } from "../../stats/networks/network-density.js";
import { fitScales, scaled } from "../../stats/networks/network-scaling.js";
import { type Network, examplesOf } from "../../stats/networks/network.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { type Rows, asRows, columnOf, pickColumns, sliceRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import type { Random } from "../../stats/random/random.js";
import { Coordinates, fitCoordinates } from "../learning/coordinates.js";
import { type Curves, type Effort, learnDensity, lessonOf, trainNetworks } from "../learning/lessons.js";
import { type Rival, type RivalName, type Seen, type View, viewed } from "./rivals.js";

/** Usable simulations in random order, those for training first. */
export interface Examples extends Seen {
  latents: Rows;
  thetas: Rows;
  inputs: Rows;
  training: number;
  /** The sd of the noise that keeps each summary from lying on a surface of the others. */
  blur: number[];
}

export interface Training {
  networks: number;
  /** Multiplies the training, and above one makes the networks larger. */
  effort: number;
}

/** With no more cells than this, the raw values are a vector that networks can take whole. */
export const MOST_VALUES = 24;
/** Examples that a network goes through at an effort of one. */
const VISITS = 2e5;

function effortFor(
  { training, thetas }: Examples,
  { networks, effort }: Training,
  size: number,
  isRaw: boolean,
): Effort {
  const each = 1 + (size * (size + 3)) / 2;
  const isLarge = effort > 2 && training > 3000;
  const most = Math.min((isLarge ? 280 : 140) / each, training / (30 * each), isRaw ? (isLarge ? 20 : 8) : 4);
  return {
    networks,
    heldOut: thetas.count - training,
    hiddenUnits: thetas.width > 12 || (isLarge && isRaw) ? 64 : 32,
    components: Math.max(1, Math.floor(most)),
    epochs: Math.ceil(clamp((effort * VISITS) / training, 8, 200)),
  };
}

function bare({ regression, networks }: ConditionalDensity): ConditionalDensity {
  return { regression, networks };
}

/** Counts are spread over their cells, so that they have a density. */
function dequantised(rows: Rows, random: Random): Rows {
  const { values, count, width } = rows;
  for (let j = 0; j < width; j++) {
    const step = stepOf(sorted(columnOf(rows, j)));
    if (step > 0) for (let i = 0; i < count; i++) values[i * width + j] += step * random.uniform(-0.5, 0.5);
  }
  return rows;
}

function targetsOf(name: "summaries" | "values", examples: Examples, random: Random): { view: View; targets: Rows } {
  const { summaries, data, blur } = examples;
  if (name === "summaries") {
    const columns = blur.map((_, j) => j);
    const own = pickColumns(summaries, columns);
    const view = { columns, scales: fitScales(own, false) };
    const values = own.values.map((value, at) => value + blur[at % blur.length] * random.normal());
    return { view, targets: scaled(view.scales, { ...own, values }) };
  }
  const own = independentColumns(sliceRows(data, 0, Math.min(data.count, 2000)));
  const spread = dequantised(pickColumns(data, own), random);
  const view = { columns: own.map((j) => summaries.width + j), scales: fitScales(spread, true) };
  return { view, targets: scaled(view.scales, spread) };
}

export type Trained = { rival: Rival; curves: Curves } | null;

async function trainRival(
  scope: Scope,
  name: Exclude<RivalName, "cells">,
  examples: Examples,
  training: Training,
): Promise<Trained> {
  const random = scope.random("jitter");
  const { summaries, data, thetas, inputs } = examples;
  if (name !== "posterior") {
    const { view, targets } = targetsOf(name, examples, random);
    if (targets.width === 0) return null;
    const learned = await learnDensity(
      scope,
      inputs,
      targets,
      effortFor(examples, training, targets.width, name === "values"),
    );
    return { rival: { name, view, density: bare(learned) }, curves: learned.curves };
  }
  const isRaw = data.width > 0 && data.width <= MOST_VALUES;
  const scales = [...fitScales(summaries, false), ...(isRaw ? fitScales(data, true) : [])];
  const view = { columns: scales.map((_, j) => j), scales };
  const coordinates = fitCoordinates(scope.prior, "unbounded", thetas, random);
  const points = new Coordinates(scope.prior, coordinates).pointsOf(thetas, random);
  const learned = await learnDensity(
    scope,
    viewed(view, examples),
    points,
    effortFor(examples, training, points.width, isRaw),
  );
  return { rival: { name, view, coordinates, density: bare(learned) }, curves: learned.curves };
}

/** A rival whose training diverges is left out. */
export function trainRivals(
  outer: Scope,
  names: Exclude<RivalName, "cells">[],
  examples: Examples,
  training: Training,
): Promise<Trained[]> {
  return outer.all("rivals", names.length, (scope, k) =>
    trainRival(scope, names[k], examples, training).catch((error: unknown) => {
      if (error instanceof JobError && error.code === "training-diverged") return null;
      throw error;
    }),
  );
}

/** Fewer unusable simulations than this share cannot move a posterior. */
const LEAST_UNUSABLE = 0.003;

/** Networks for the log odds that a simulation at some inputs is usable. None if nearly all are. */
export async function trainUsability(
  scope: Scope,
  inputs: Rows,
  usable: number[],
  training: number,
): Promise<Network[]> {
  if (inputs.count - usable.length < LEAST_UNUSABLE * inputs.count) return [];
  const labels = asRows(new Float64Array(inputs.count), 1);
  for (const row of usable) labels.values[row] = 1;
  const [seen, heldOut] = [[0, training], [training]].map(([from, to]) =>
    examplesOf(sliceRows(inputs, from, to), sliceRows(labels, from, to)),
  );
  const effort = { networks: 2, hiddenUnits: 24, epochs: Math.ceil(clamp(VISITS / training, 8, 200)) };
  return (await trainNetworks(scope, lessonOf({ kind: "logistic" }, inputs.width, seen, heldOut, effort), effort))
    .networks;
}
