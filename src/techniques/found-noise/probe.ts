// Finds out whether a simulator is a curve plus noise, without reading it. With its random numbers held fixed, such a
// simulator gives y = a(θ) + b(θ) ε in each cell, on the plain or the log scale, so (y₃ - y₁) / (y₂ - y₁) for three
// streams is the same at every θ. For any other simulator that fails at once.
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Task, type TaskContext, defineTask } from "../../method-runtime/task.js";
import { type Rows, indicesWhere, joinRows, pickRows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import type { StreamKey } from "../../stats/random/streams.js";
import { type Subject, simulateCells } from "../sequential/subject.js";

/** The spread of a cell's noise is a power of one parameter, or of its exponential. A power of 0 makes it constant. */
export interface Scaling {
  index: number;
  isLogged: boolean;
  power: number;
  /** y₂ - y₁ where the factor is one. */
  gap: number;
}

export interface Form {
  key: StreamKey;
  /** For each cell, whether its noise adds to its logarithm. */
  logs: boolean[];
  /** Where every cell has one, a single run gives both the curve and the spread. Otherwise it takes two. */
  scalings: Scaling[] | null;
}

/** It allows for output in single precision. */
const TOLERANCE = 1e-4;
export const FEWEST_PROBES = 6;

export function simulateOnStream(
  subject: Subject,
  thetas: Rows,
  key: StreamKey,
  stream: number,
  context: TaskContext,
): Promise<Rows> {
  return simulateCells(
    subject,
    { thetas, count: thetas.count, key, first: stream, sharesStream: true, isTrial: true },
    context,
  );
}

const streamTask: Task<{ subject: Subject; thetas: Rows; key: StreamKey; stream: number }, Rows> = defineTask(
  "noise-probes",
  ({ subject, thetas, key, stream }, { from, to }, context) =>
    simulateOnStream(subject, sliceRows(thetas, from, to), key, stream, context),
);

/** Parameters, and the output of each of three streams at them. Those at which any failed are left out. */
export interface Probes {
  thetas: Rows;
  runs: Rows[];
}

export async function probe(
  scope: Scope,
  name: string,
  subject: Subject,
  thetas: Rows,
  key: StreamKey,
): Promise<Probes> {
  const runs: Rows[] = [];
  for (const stream of [0, 1, 2]) {
    const units = { count: thetas.count, simulationsEach: 1 };
    runs.push(joinRows(await gather(scope, `${name} ${stream}`, streamTask, { subject, thetas, key, stream }, units)));
  }
  const sound = indicesWhere(thetas.count, (i) => runs.every((run) => !Number.isNaN(rowOf(run, i)[0])));
  return { thetas: pickRows(thetas, sound), runs: runs.map((run) => pickRows(run, sound)) };
}

export function onScale(isLog: boolean, y: number): number {
  return isLog ? Math.log(y) : y;
}

/** At each probe, y₂ - y₁ and y₃ - y₁. */
function gapsOf({ thetas, runs }: Probes, cell: number, isLog: boolean): [number, number][] {
  return Array.from({ length: thetas.count }, (_, i) => {
    const [first, second, third] = runs.map(({ values, width }) => onScale(isLog, values[i * width + cell]));
    return [second - first, third - first];
  });
}

function isProportional(gaps: [number, number][]): boolean {
  const [a, b] = gaps[0];
  return gaps.every(([c, d]) => c !== 0 && Math.abs(a * d - b * c) < TOLERANCE * Math.hypot(a, b) * Math.hypot(c, d));
}

export function factorOf({ index, isLogged, power }: Omit<Scaling, "gap">, theta: ArrayLike<number>): number {
  return power === 0 ? 1 : isLogged ? theta[index] ** power : Math.exp(power * theta[index]);
}

/** Those of an sd, a variance and a precision. */
const POWERS: readonly number[] = [1, 0.5, -0.5, -1];

function scalingOf(thetas: Rows, gaps: [number, number][], likely: Scaling | undefined): Scaling | undefined {
  const fitted = (shape: Omit<Scaling, "gap">): Scaling | undefined => {
    const units = gaps.map(([gap], i) => gap / factorOf(shape, rowOf(thetas, i)));
    return units.every((unit) => Math.abs(unit / units[0] - 1) < TOLERANCE) ? { ...shape, gap: units[0] } : undefined;
  };
  let found = (likely && fitted(likely)) ?? fitted({ index: 0, isLogged: false, power: 0 });
  for (let index = 0; index < thetas.width; index++)
    for (const isLogged of [true, false]) for (const power of POWERS) found ??= fitted({ index, isLogged, power });
  return found;
}

/** Null unless every cell is a curve plus noise at all the probes. */
export function formOf(probes: Probes, observed: Float64Array, key: StreamKey): Form | null {
  const logs: boolean[] = [];
  let scalings: Scaling[] | null = [];
  for (let cell = 0; cell < observed.length; cell++) {
    const isLog = [false, true].find(
      (log) => (!log || observed[cell] > 0) && isProportional(gapsOf(probes, cell, log)),
    );
    if (isLog === undefined) return null;
    logs.push(isLog);
    const scaling: Scaling | undefined = scalings
      ? scalingOf(probes.thetas, gapsOf(probes, cell, isLog), scalings.at(-1))
      : undefined;
    if (scaling) scalings?.push(scaling);
    else scalings = null;
  }
  return { key, logs, scalings };
}
