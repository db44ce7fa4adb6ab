// Draws as text, in pieces so that a large sample never sits in memory as one string.
import { type Rows, asRows, columnOf, pickRows, rowOf } from "../stats/numerics/rows.js";
import { Random } from "../stats/random/random.js";
import { keyFromSeed } from "../stats/random/streams.js";
import { withoutSigns } from "../stats/samples/signed-weights.js";
import { effectiveSize, resample } from "../stats/samples/weighted.js";
import { type Draws, chainOf, weightsOf } from "./draws.js";
import {
  BASELINE_SUFFIX,
  CURVE_SUFFIX,
  type Layout,
  type Overlay,
  haveSameRows,
  namedTrajectories,
} from "./overlay.js";

export const DRAW_FORMATS = ["csv", "json", "arviz"] as const;
export type DrawFormat = (typeof DRAW_FORMATS)[number];

const PIECE = 4096;

/** A job's draws, with its data and its simulations where it stored them. */
export type Exportable = Draws & { overlay?: Overlay };

/** A leading apostrophe stops a spreadsheet from reading a name as a formula. */
function csvHeading(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Blocks of columns side by side. NaN is an empty cell. */
export function* csvOf(blocks: readonly { names: readonly string[]; rows: Rows }[]): Generator<string> {
  const names = blocks.flatMap((block) => block.names);
  const { count } = blocks[0].rows;
  const lines = Math.ceil((4 * PIECE) / names.length);
  yield `${names.map(csvHeading).join()}\n`;
  for (let from = 0; from < count; from += lines) {
    let text = "";
    for (let i = from; i < Math.min(from + lines, count); i++)
      text += `${blocks.map(({ rows }) => rowOf(rows, i).join()).join()}\n`;
    yield text.replaceAll("NaN", "");
  }
}

function predicted({ overlay }: Exportable): { names: string[]; rows: Rows }[] {
  return overlay?.predictedFrom && overlay.simulated ? namedTrajectories(overlay.columns, overlay.simulated) : [];
}

function csv(draws: Exportable): Generator<string> {
  const weights = weightsOf(draws);
  const chains = weights.map((_, i) => chainOf(draws, i));
  return csvOf([
    draws,
    ...predicted(draws),
    { names: ["weight"], rows: asRows(weights, 1) },
    ...(draws.chains > 0 ? [{ names: ["chain"], rows: asRows(chains, 1) }] : []),
  ]);
}

function* jsonList(values: Float64Array): Generator<string> {
  yield "[";
  for (let from = 0; from < values.length; from += PIECE) {
    yield `${from > 0 ? "," : ""}${values
      .subarray(from, from + PIECE)
      .join()
      .replaceAll("NaN", "null")}`;
  }
  yield "]";
}

function jsonColumns(draws: Draws, write: (column: Float64Array) => Iterable<string>): Generator<string> {
  function* lazily(j: number): Generator<string> {
    yield* write(columnOf(draws.rows, j));
  }
  return jsonObject(draws.names.map((name, j) => [name, lazily(j)]));
}

function* jsonObject(fields: readonly [string, Iterable<string>][]): Generator<string> {
  yield "{";
  for (const [i, [name, value]] of fields.entries()) {
    yield `${i > 0 ? "," : ""}${JSON.stringify(name)}:`;
    yield* value;
  }
  yield "}";
}

/** A list for each simulation, of one column's values by row. `depth` is the number of lists around those. */
function* jsonTrajectories(cells: Rows, column: number, width: number, depth: number): Generator<string> {
  yield "[".repeat(depth);
  for (let i = 0; i < cells.count; i++)
    yield (i > 0 ? "," : "") + [...jsonList(columnOf(asRows(rowOf(cells, i), width), column))].join("");
  yield "]".repeat(depth);
}

function trajectoryFields({ columns, simulated }: Overlay, depth: number): [string, Iterable<string>][] {
  const kinds = { "": simulated?.values, [CURVE_SUFFIX]: simulated?.curves, [BASELINE_SUFFIX]: simulated?.baseline };
  return Object.entries(kinds).flatMap(([suffix, cells]) =>
    cells
      ? columns.map((name, j): [string, Iterable<string>] => [
          name + suffix,
          jsonTrajectories(cells, j, columns.length, depth),
        ])
      : [],
  );
}

function* json(draws: Exportable): Generator<string> {
  const weights = weightsOf(draws);
  yield '{"parameters":';
  yield* jsonColumns(draws, jsonList);
  if (draws.overlay?.predictedFrom) {
    yield ',"predictions":';
    yield* jsonObject(trajectoryFields(draws.overlay, 1));
  }
  yield ',"weight":';
  yield* jsonList(weights);
  if (draws.chains > 0) {
    yield ',"chain":';
    yield* jsonList(weights.map((_, i) => chainOf(draws, i)));
  }
  yield "}\n";
}

function layoutFields({ rows, covariates }: Layout): [string, Iterable<string>][] {
  const row = { name: "row", values: rows };
  const all = covariates.some(({ name }) => name === row.name) ? covariates : [row, ...covariates];
  return all.map(({ name, values }) => [name, jsonList(values)]);
}

/** ArviZ's groups for the data and their simulations. Those at other rows than the data's are "predictions". */
function arvizGroups(overlay: Overlay): [string, Iterable<string>][] {
  const { columns, observed, simulated, predictedFrom = "posterior" } = overlay;
  const groups: [string, [string, Iterable<string>][]][] = [];
  if (observed) {
    groups.push(["observed_data", columns.map((name, j) => [name, jsonList(columnOf(observed.values, j))])]);
    groups.push(["constant_data", layoutFields(observed)]);
  }
  if (simulated) {
    const isAtData = !overlay.predictedFrom || !observed || haveSameRows(observed, simulated);
    const name = isAtData || predictedFrom === "prior" ? `${predictedFrom}_predictive` : "predictions";
    groups.push([name, trajectoryFields(overlay, 2)]);
    if (!isAtData) groups.push(["predictions_constant_data", layoutFields(simulated)]);
  }
  return groups.map(([name, fields]) => [name, jsonObject(fields)]);
}

/** ArviZ knows nothing of weights, so weighted draws are resampled to as many as they are worth. */
function* arviz(draws: Exportable): Generator<string> {
  let { rows, chains } = draws;
  if (draws.weights) {
    const random = new Random(keyFromSeed("arviz"));
    const count = Math.max(1, Math.round(effectiveSize(draws.weights)));
    const picked = resample(
      withoutSigns({ ...rows, values: rows.values.map((value) => value || 0) }, draws.weights),
      count,
      random,
    );
    rows = pickRows(
      rows,
      random.permutation(picked.length).map((i) => picked[i]),
    );
    chains = 0;
  }
  const length = rows.count / Math.max(chains, 1);
  const parameters = jsonColumns({ ...draws, rows }, function* (column) {
    for (let from = 0; from < column.length; from += length) {
      yield from > 0 ? "," : "[";
      yield* jsonList(column.subarray(from, from + length));
    }
    yield "]";
  });
  const { overlay } = draws;
  yield* jsonObject([[overlay?.predictedFrom ?? "posterior", parameters], ...(overlay ? arvizGroups(overlay) : [])]);
  yield "\n";
}

export function exportDraws(draws: Exportable, format: DrawFormat): Generator<string> {
  return { csv, json, arviz }[format](draws);
}
