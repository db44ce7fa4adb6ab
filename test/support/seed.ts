// TEST_SEED moves the seeds of the tests' jobs and generators, which shows whether a test passes only on a lucky one.
import { keyFromSeed as keyOf } from "../../src/stats/random/streams.js";
import { simulateMany as simulateFrom } from "../../validation/simulate.js";

const SHIFT = Number(process.env.TEST_SEED ?? 0);
if (!Number.isSafeInteger(SHIFT)) throw new Error(`TEST_SEED is ${process.env.TEST_SEED}. Give a whole number.`);

/** A job that is run again from its provenance must keep its seed. */
const issued = new Set();

/** The step is large, so that no value of TEST_SEED gives a test the seed that it had under another. */
export function shifted(seed) {
  if (SHIFT === 0 || seed === undefined || issued.has(seed)) return seed;
  const moved = typeof seed === "number" ? seed + 100_003 * SHIFT : `${seed} ${SHIFT}`;
  issued.add(moved);
  return moved;
}

export const keyFromSeed = (seed) => keyOf(shifted(seed));

export const simulateMany = (simulation, count) =>
  simulateFrom({ ...simulation, seed: shifted(simulation.seed) }, count);
