import { isUtf8 } from "node:buffer";
import { getHeapStatistics } from "node:v8";
import { decodeText } from "../data/text.js";
import { messageOf } from "../platform/errors.js";
import { formatCount } from "../platform/phrases.js";
import { HttpProblem } from "./problems.js";

const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** Well above the most parameters and columns. Fields are the slowest thing to parse. */
const MOST_FIELDS = { inOneObject: 50_000, inAll: 1_000_000 };
/** What V8 takes for each, beside the text. */
const HEAP_BYTES = { value: 8, string: 24, field: 80, container: 64 };
/** Two bodies can be in hand at once, and checking one copies it. */
const HEAP_SHARE = 0.2;

function tooLarge(detail: string): HttpProblem {
  return new HttpProblem(413, "too-large", `${detail} Upload large data to POST /v1/datasets, as a file.`);
}

/** Refuses, from its punctuation alone, a body that would be too deep or too large once parsed. */
function inspect(bytes: Buffer, maxDepth: number): void {
  const fieldsAround: number[] = [];
  let [fieldsHere, fields, heap] = [0, 0, 0];
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte === COMMA) {
      heap += HEAP_BYTES.value;
    } else if (byte === QUOTE) {
      heap += HEAP_BYTES.string;
      for (i++; i < bytes.length && bytes[i] !== QUOTE; i++) if (bytes[i] === BACKSLASH) i++;
    } else if (byte === COLON) {
      heap += HEAP_BYTES.field;
      if (++fieldsHere > MOST_FIELDS.inOneObject)
        throw tooLarge(`An object in the body has over ${formatCount(MOST_FIELDS.inOneObject)} fields.`);
      if (++fields > MOST_FIELDS.inAll) throw tooLarge(`The body has over ${formatCount(MOST_FIELDS.inAll)} fields.`);
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      heap += HEAP_BYTES.container;
      if (fieldsAround.push(fieldsHere) > maxDepth) {
        const detail = `The body is nested over ${maxDepth} levels deep, and no request needs that. Flatten it.`;
        throw new HttpProblem(400, "too-deep", detail);
      }
      fieldsHere = 0;
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      fieldsHere = fieldsAround.pop() ?? 0;
    }
  }
  if (heap > 1e6 && heap > HEAP_SHARE * getHeapStatistics().heap_size_limit)
    throw tooLarge(`The body would take ${formatCount(heap / 1e6)} MB once read, which this API's heap cannot spare.`);
}

export function parseJsonBody(given: Buffer, maxDepth: number): unknown {
  if (given.length === 0) return undefined;
  // Windows tools save and send UTF-16 and code pages.
  const bytes = isUtf8(given) ? given : Buffer.from(decodeText(given).text);
  inspect(bytes, maxDepth);
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    throw new HttpProblem(
      400,
      "malformed-json",
      `The body is not valid JSON (${messageOf(error)}). Mend it, and write no NaN, comments or trailing commas.`,
    );
  }
}
