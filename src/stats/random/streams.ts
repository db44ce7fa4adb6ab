import { createHash } from "node:crypto";
import seedrandom from "seedrandom";

/** 128 bits that, with an index, address one stream of random numbers. */
export type StreamKey = readonly [number, number, number, number];

export function keyFromSeed(seed: number | string): StreamKey {
  // seedrandom reads only 256 characters whole, and gives a text and its repetitions the same stream.
  const generator = seedrandom(createHash("sha256").update(JSON.stringify(seed)).digest("hex"));
  return [generator.int32(), generator.int32(), generator.int32(), generator.int32()];
}

/** The key of a named part of the work. Keys with different ancestry are independent. */
export function deriveKey(parent: StreamKey, name: string | number): StreamKey {
  const bytes = createHash("sha256").update(`${parent.join()}/${name}`).digest();
  return [bytes.readInt32LE(0), bytes.readInt32LE(4), bytes.readInt32LE(8), bytes.readInt32LE(12)];
}
