// Rival estimates of the likelihood. Each is right, given enough simulations, for what it sees of the data: learned
// summaries, the raw values as one vector, or the cells one after another.
import type { Points } from "../../samplers/annealing/moves.js";
import { type CellDensity, OpenDensity } from "../../stats/cells/density.js";
import { mixtureLogDensities } from "../../stats/densities/full-mixture.js";
import { type ConditionalDensity, mixturesAt, pairLogDensities } from "../../stats/networks/network-density.js";
import { type ColumnScale, scaled } from "../../stats/networks/network-scaling.js";
import { type Rows, joinColumns, joinValues, pickColumns, pickRows, sliceRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { type CoordinateSpec, Coordinates } from "../learning/coordinates.js";
import { type InputMap, inputsOf } from "./inputs.js";

/** Data sets as the rivals see them. `data` has no columns where the data are too large to be used whole. */
export interface Seen {
  summaries: Rows;
  data: Rows;
}

/** Some columns of the summaries and the data side by side, scaled. */
export interface View {
  columns: number[];
  scales: ColumnScale[];
}

export type Rival =
  /** The density of a view given the parameters (Papamakarios, Sterratt and Murray, "Sequential neural likelihood"). */
  | { name: "summaries" | "values"; view: View; density: ConditionalDensity }
  /** The density of the parameters given a view. Divided by the corpus's own density, it is a likelihood too. */
  | { name: "posterior"; view: View; density: ConditionalDensity; coordinates: CoordinateSpec }
  | { name: "cells"; density: CellDensity; inputs: InputMap };

export type RivalName = Rival["name"];

/** Points with all that any rival needs of them. */
export interface Query extends Points {
  inputs: Rows;
  /** The log intensity of the corpus's usable simulations. */
  logCoverage: Float64Array;
}

/** Log-likelihoods, each up to a constant that depends on the data set. Data set k has the points from `ends[k - 1]` up to `ends[k]`. */
export type Likelihood = (query: Query, ends: readonly number[]) => Float64Array;

export function viewed({ columns, scales }: View, { summaries, data }: Seen): Rows {
  const isOwn = columns.every((column) => column < summaries.width);
  return scaled(scales, pickColumns(isOwn ? summaries : joinColumns([summaries, data]), columns));
}

function ownersOf(ends: readonly number[]): Int32Array {
  const owners = new Int32Array(ends[ends.length - 1]);
  ends.forEach((end, k) => owners.fill(k, ends[k - 1] ?? 0, end));
  return owners;
}

export function openRival(rival: Rival, prior: Prior, seen: Seen): Likelihood {
  if (rival.name === "cells") {
    const open = new OpenDensity(rival.density);
    const prepared = open.prepare(seen.data);
    return ({ thetas }, ends) => {
      const owners = ownersOf(ends);
      return open.logLikelihoods(inputsOf(prior, rival.inputs, thetas), (row) => prepared[owners[row]]);
    };
  }
  const rows = viewed(rival.view, seen);
  if (rival.name !== "posterior")
    return ({ inputs }, ends) => pairLogDensities(rival.density, inputs, pickRows(rows, ownersOf(ends)));
  const mixtures = mixturesAt(rival.density, rows);
  const map = new Coordinates(prior, rival.coordinates);
  return ({ thetas, logPriors, logCoverage }, ends) => {
    const points = map.pointsOf(thetas);
    const own = map.logPriors(points);
    const logs = ends.map((end, k) => mixtureLogDensities(mixtures[k], sliceRows(points, ends[k - 1] ?? 0, end)));
    return joinValues(logs).map((log, i) => log - own[i] + logPriors[i] - logCoverage[i]);
  };
}
