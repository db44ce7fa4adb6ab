// The lines that pass between the service and a program.
import type { StreamKey } from "../../../stats/random/streams.js";
import type { Answer } from "../scripted.js";
import { PACKED, unpacked } from "./packed.js";

const SEED_MASK = 0x7fffffff;

/**
 * The seed of stream `index`: 31 bits, the most that R's set.seed takes. Random seeds so short would repeat within
 * some 50,000 simulations, so this is a keyed permutation: each step is a bijection on 31 bits.
 */
export function seedOf(key: StreamKey, index: number): number {
  const lap = Math.imul(Math.floor(index / 2 ** 31), 0x9e3779b9);
  let seed = index % 2 ** 31;
  for (const word of key) {
    seed = Math.imul(seed + (word ^ lap), 0x2c1b3c6d) & SEED_MASK;
    seed ^= seed >>> 15;
  }
  return seed;
}

/** A string, which is left alone, or a word that Python, R, Julia or C prints for a number that JSON lacks. */
const NOT_JSON = /"(?:[^"\\]|\\.)*"|-?\b(?:nan|na|inf|infinity)\b/gi;

function asJson(word: string): string {
  if (word.startsWith('"')) return word;
  return /inf/i.test(word) ? word.replace(/\w+/, "1e999") : "null";
}

function parseOr(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Null for a line that is not a reply. */
export function parseReply(line: string): Answer | null {
  const reply = parseOr(line) ?? parseOr(line.replace(/^\uFEFF/, "").replace(NOT_JSON, asJson));
  if (typeof reply !== "object" || reply === null) return null;
  const { data, error } = reply as { data?: unknown; error?: unknown };
  if (error !== undefined && error !== null)
    return { error: typeof error === "string" ? error : JSON.stringify(error) };
  if (data === undefined) return null;
  try {
    return { data: line.includes(PACKED) ? unpacked(data) : data };
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
}
