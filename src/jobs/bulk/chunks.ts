// Cuts bytes into chunks that are named by their content. Cuts fall where the content says, and not at fixed offsets,
// so two values that share a stretch share its chunks wherever it lies in each.
import { setImmediate as breathe } from "node:timers/promises";
import { digest } from "../../platform/codec.js";
import { asBuffer } from "../redis/connection.js";

export interface Chunk {
  /** 32 digits of its digest, then its length. */
  id: string;
  bytes: Buffer;
  /** Whether it ends only because its section does. */
  isLast: boolean;
}

/** A stretch that other values may hold whole. An array starts at the same place in each, so it needs no search for cuts. */
export interface Section {
  end: number;
  isArray: boolean;
}

const SHORTEST = 32 * 1024;
/** With Redis's own header it just fills one of the allocator's sizes. */
const LONGEST = 512 * 1024 - 64;
/** A few milliseconds of work, after which the event loop gets a turn. */
const BREATH_BYTES = 2_000_000;

/** Any well-mixed numbers would do, but others would share no chunks with what is stored. */
const GEAR: Int32Array = Int32Array.from({ length: 256 }, (_, byte) => parseInt(digest(`${byte}`).slice(0, 8), 16));

/** The gear hash of the last 32 bytes has its top 16 bits clear once in 64 kB, so the mean chunk has 96. */
function findCut(bytes: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let at = start + SHORTEST; at < end; at++) {
    hash = ((hash << 1) + GEAR[bytes[at]]) | 0;
    if (hash >>> 16 === 0) return at + 1;
  }
  return end;
}

export function chunkId(salt: string, bytes: Uint8Array): string {
  return digest(salt, bytes) + String(bytes.length);
}

export function lengthOf(id: string): number {
  return Number(id.slice(32));
}

/** `earlier` are the chunks of an earlier version. Comparing with them is many times as fast as cutting and hashing. */
export async function cutChunks(
  value: Uint8Array,
  salt: string,
  sections: readonly Section[] = [],
  earlier: readonly Chunk[] = [],
): Promise<Chunk[]> {
  const bytes = asBuffer(value);
  const places = new Map(earlier.map(({ id }, i) => [id, i]));
  const chunks: Chunk[] = [];
  let [at, next, rested] = [0, 0, 0];
  for (const { end, isArray } of [...sections, { end: bytes.length, isArray: false }]) {
    while (at < end) {
      const guess = earlier.at(next);
      const limit = Math.min(at + LONGEST, end);
      const same = guess && !guess.isLast && bytes.subarray(at, Math.min(at + guess.bytes.length, limit));
      const isSame = same && same.equals(guess.bytes);
      const piece = isSame ? same : bytes.subarray(at, isArray ? limit : findCut(bytes, at, limit));
      const id = isSame ? guess.id : chunkId(salt, piece);
      chunks.push({ id, bytes: piece, isLast: (at += piece.length) === end });
      next = isSame ? next + 1 : (places.get(id) ?? next) + 1;
      if (at - rested > BREATH_BYTES) rested = await breathe(at);
    }
  }
  return chunks;
}
