// Learns from some simulations how to read any other: the cells' scales and patterns, and a density of the cells.
import { type Scope, gather, runOnce } from "../../method-runtime/scope.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import { allFailed } from "../../samplers/predictive.js";
import type { Baseline, CellFrame } from "../../stats/cells/column-examples.js";
import { type Study, fitBaseline, trainColumn } from "../../stats/cells/column-training.js";
import { commonUnits } from "../../stats/cells/context.js";
import { curveAt, fitBend } from "../../stats/cells/curve.js";
import type { CellDensity } from "../../stats/cells/density.js";
import { rowsAreIndependent } from "../../stats/cells/dependence.js";
import { type Fence, fitFence } from "../../stats/cells/fence.js";
import { fitPatterns, fitTrend } from "../../stats/cells/patterns.js";
import { fitCellScales, standardCells } from "../../stats/cells/scales.js";
import type { Extractor } from "../../stats/features/extractor.js";
import type { Network } from "../../stats/networks/network.js";
import { type Rows, pickRows, sliceRows } from "../../stats/numerics/rows.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import { type InputMap, fitInputs, inputsOf, splitInputs } from "./inputs.js";
import { usableRows } from "./reading.js";
import type { Subject } from "./subject.js";

export interface Studied {
  extractor: Extractor;
  fence: Fence | null;
  /** The density has its own view of the parameters, since it may be studied over a wider range of them. */
  cells: { density: CellDensity; inputs: InputMap } | null;
}

export interface StudyPlan {
  /** Networks for each column. With none, no density is learned. */
  networks: number;
  /** Multiplies the training. */
  effort: number;
  /** Parameters at which the networks' gradients become features: one for each network, or none. */
  anchors: Rows | null;
  /** Whether the density will serve as a likelihood, for which rows must not share an unseen effect either. */
  isDirect: boolean;
}

export const FEWEST_EXAMPLES = 20;
/** Examples that a column's network goes through at an effort of one. Several columns share them. */
const VISITS = 2e6;
const FEWEST_VISITS = 1.2e5;
/** Scales, patterns and the curve are fitted on this many values, of which several copies are alive at once. */
const GROUNDWORK_VALUES = 1.2e6;
const FEWEST_IN_GROUNDWORK = 200;
/** The density's own share of the simulations, for stopping its training. */
const STOPPING_SHARE = 0.08;

interface Groundwork extends Omit<Studied, "cells"> {
  inputs: InputMap;
  cells: { frame: CellFrame; baselines: Baseline[] } | null;
}

const groundworkTask: Task<{ subject: Subject; thetas: Rows; data: Rows; plan: StudyPlan }, Groundwork> = defineTask(
  "sequential-study",
  ({ subject, thetas, data: all, plan }, _range, { prior, key }) => {
    const { observed, frames } = subject;
    const rough = fitCellScales(subject.layout, all, observed);
    // A density of the cells sees for itself what kind a simulation is, and a fence would only bend what it must learn.
    const fence = plan.networks > 0 && plan.isDirect ? null : fitFence(subject.layout, rough, all, observed);
    const usable = usableRows(fence, all);
    const data = usable.length === all.count ? all : pickRows(all, usable);
    const scales = fence ? fitCellScales(subject.layout, data, observed) : rough;
    const map = fitInputs(prior, pickRows(thetas, usable));
    const inputs = inputsOf(prior, map, pickRows(thetas, usable));
    const cells = standardCells(subject.layout, scales, data);
    const { coordinates } = splitInputs(inputs, prior.dimension);
    const patterns = fitPatterns(subject.layout, coordinates, cells, scales.spreads, new Random(key));
    const bank = { layout: subject.layout, frames, patterns };
    if (plan.networks === 0) return { extractor: { bank, scales, scoring: null }, fence, inputs: map, cells: null };

    const [trend, rest] = fitTrend(subject.layout, inputs, cells, scales.spreads);
    const curve = { trend, bend: fitBend(inputs, rest, patterns, plan.effort, deriveKey(key, "bend")) };
    const tested = sliceRows(cells, 0, Math.min(cells.count, 1000));
    const noise = curveAt(curve, sliceRows(inputs, 0, tested.count));
    noise.values.forEach((value, at) => (noise.values[at] = tested.values[at] - value));
    const independent = subject.layout.independent ?? rowsAreIndependent(subject.layout, noise, plan.isDirect);
    const layout = { ...subject.layout, independent };
    const frame = { layout, scales, units: commonUnits(layout, scales), curve };
    const baselines = layout.columns.map((_, j) => fitBaseline(frame, j, { inputs, data }));
    const extractor = { bank: { ...bank, layout }, scales, scoring: null };
    return { extractor, fence, inputs: map, cells: { frame, baselines } };
  },
);

interface Columns extends Study {
  frame: CellFrame;
  baselines: Baseline[];
  visits: number;
}

const columnTask: Task<Columns, Network[]> = defineTask("sequential-columns", (input, { from, to }, { key }) => {
  const { frame, baselines, visits, inputs, data } = input;
  const count = Math.floor((1 - STOPPING_SHARE) * data.count);
  const part = (start: number, end?: number): Study => ({
    inputs: sliceRows(inputs, start, end),
    data: sliceRows(data, start, end),
  });
  return Array.from({ length: to - from }, (_, k) => {
    const index = (from + k) % baselines.length;
    const lesson = { frame, index, baseline: baselines[index], training: part(0, count), heldOut: part(count), visits };
    return trainColumn(lesson, deriveKey(key, from + k));
  });
});

export async function study(
  scope: Scope,
  subject: Subject,
  thetas: Rows,
  data: Rows,
  plan: StudyPlan,
): Promise<Studied> {
  const { prior } = scope;
  const sound = usableRows(null, data);
  if (sound.length < FEWEST_EXAMPLES) throw allFailed(data.count);
  const some = sound.slice(0, Math.max(FEWEST_IN_GROUNDWORK, GROUNDWORK_VALUES / data.width));
  const ground = { subject, thetas: pickRows(thetas, some), data: pickRows(data, some), plan };
  const { extractor, fence, inputs, cells } = await runOnce(scope, "groundwork", groundworkTask, ground);
  if (!cells) return { extractor, fence, cells: null };
  const { frame, baselines } = cells;
  const usable = fence ? usableRows(fence, data) : sound;
  const each = usable.length * subject.layout.groups.length;
  const visits = plan.effort * Math.max(FEWEST_VISITS, Math.min(VISITS / baselines.length, 25 * each));
  const input = {
    ...cells,
    visits,
    inputs: inputsOf(prior, inputs, pickRows(thetas, usable)),
    data: usable.length === data.count ? data : pickRows(data, usable),
  };
  const units = { count: plan.networks * baselines.length, simulationsEach: 0 };
  const networks = (await gather(scope, "columns", columnTask, input, units)).flat();
  const columns = baselines.map((baseline, j) => ({
    baseline,
    networks: networks.filter((_, k) => k % baselines.length === j),
  }));
  const density = { ...frame, columns };
  const scoring = plan.anchors && { density, anchors: inputsOf(prior, inputs, plan.anchors) };
  return { extractor: { ...extractor, scoring }, fence, cells: { density, inputs } };
}
