// Draws as text, in pieces so that a large sample never sits in memory as one string.
import { columnOf, pickRows, rowOf } from "../stats/numerics/rows.js";
import { Random } from "../stats/random/random.js";
import { keyFromSeed } from "../stats/random/streams.js";
import { withoutSigns } from "../stats/samples/signed-weights.js";
import { effectiveSize, resample } from "../stats/samples/weighted.js";
import { type Draws, chainOf, weightsOf } from "./draws.js";

export const DRAW_FORMATS = ["csv", "json", "arviz"] as const;
export type DrawFormat = (typeof DRAW_FORMATS)[number];

const PIECE = 4096;

/** A leading apostrophe stops a spreadsheet from reading a name as a formula. */
function csvHeading(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function* csv(draws: Draws): Generator<string> {
  const weights = weightsOf(draws);
  yield `${[...draws.names.map(csvHeading), "weight", ...(draws.chains > 0 ? ["chain"] : [])].join()}\n`;
  for (let from = 0; from < weights.length; from += PIECE) {
    let text = "";
    for (let i = from; i < Math.min(from + PIECE, weights.length); i++) {
      text += `${rowOf(draws.rows, i).join()},${weights[i]}${draws.chains > 0 ? `,${chainOf(draws, i)}` : ""}\n`;
    }
    yield text;
  }
}

function* jsonList(values: Float64Array): Generator<string> {
  yield "[";
  for (let from = 0; from < values.length; from += PIECE) {
    yield `${from > 0 ? "," : ""}${values.subarray(from, from + PIECE).join()}`;
  }
  yield "]";
}

function* jsonColumns(draws: Draws, write: (column: Float64Array) => Iterable<string>): Generator<string> {
  yield "{";
  for (const [j, name] of draws.names.entries()) {
    yield `${j > 0 ? "," : ""}${JSON.stringify(name)}:`;
    yield* write(columnOf(draws.rows, j));
  }
  yield "}";
}

function* json(draws: Draws): Generator<string> {
  const weights = weightsOf(draws);
  yield '{"parameters":';
  yield* jsonColumns(draws, jsonList);
  yield ',"weight":';
  yield* jsonList(weights);
  if (draws.chains > 0) {
    yield ',"chain":';
    yield* jsonList(weights.map((_, i) => chainOf(draws, i)));
  }
  yield "}\n";
}

/** ArviZ knows nothing of weights, so weighted draws are resampled to as many as they are worth. */
function* arviz(draws: Draws): Generator<string> {
  let { rows, chains } = draws;
  if (draws.weights) {
    const random = new Random(keyFromSeed("arviz"));
    const count = Math.max(1, Math.round(effectiveSize(draws.weights)));
    const picked = resample(withoutSigns(rows, draws.weights), count, random);
    rows = pickRows(
      rows,
      random.permutation(picked.length).map((i) => picked[i]),
    );
    chains = 0;
  }
  const length = rows.count / Math.max(chains, 1);
  yield '{"posterior":';
  yield* jsonColumns({ ...draws, rows }, function* (column) {
    for (let from = 0; from < column.length; from += length) {
      yield from > 0 ? "," : "[";
      yield* jsonList(column.subarray(from, from + length));
    }
    yield "]";
  });
  yield "}\n";
}

export function exportDraws(draws: Draws, format: DrawFormat): Generator<string> {
  return { csv, json, arviz }[format](draws);
}
