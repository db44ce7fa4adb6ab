// Values as bytes, for Redis and for other threads. MessagePack keeps NaN, the infinities and typed arrays, and unlike
// V8's own format it is the same in every Node. Long arrays of doubles follow it, aligned, so that threads can read a
// large data set where it lies. Such an encoding starts with a byte that MessagePack never uses, and the body's length.
import { createHash } from "node:crypto";
import { Packr, addExtension } from "msgpackr";

const packer: Packr = new Packr({ moreTypes: true, useRecords: false, variableMapSize: true, copyBuffers: true });

const FRAMED = 0xc1;
const HEADER_BYTES = 8;
const LONG_BYTES = 256 * 1024;
/** An offset and a length. No array of doubles has this many bytes. */
const REFERENCE_BYTES = 12;

/** The long arrays of the one call that is under way. */
const tail: { arrays: Float64Array[]; length: number; bytes: Uint8Array; ends: Set<number> | null } = {
  arrays: [],
  length: 0,
  bytes: new Uint8Array(0),
  ends: null,
};

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

addExtension({
  Class: Float64Array,
  type: 1,
  pack(values: Float64Array) {
    if (values.byteLength < LONG_BYTES) return bytesOf(values);
    // Equal arrays are stored once, as when rival models are bound to the same data.
    let start = 0;
    for (const other of tail.arrays) {
      if (other.length === values.length && bytesOf(other).equals(bytesOf(values))) break;
      start += other.length;
    }
    if (start === tail.length) {
      tail.arrays.push(values);
      tail.length += values.length;
    }
    return bytesOf(Uint32Array.of(start, values.length, 0));
  },
  unpack(payload: Uint8Array) {
    const copied = (bytes: Uint8Array): ArrayBuffer => new Uint8Array(bytes).buffer;
    if (payload.length !== REFERENCE_BYTES) return new Float64Array(copied(payload));
    const [start, length] = new Uint32Array(copied(payload));
    if (tail.ends) return void tail.ends.add(8 * (start + length));
    const bytes = tail.bytes.subarray(8 * start, 8 * (start + length));
    return bytes.buffer instanceof SharedArrayBuffer
      ? new Float64Array(bytes.buffer, bytes.byteOffset, length)
      : new Float64Array(copied(bytes));
  },
});

function tailStart(bodyBytes: number): number {
  return HEADER_BYTES + 8 * Math.ceil(bodyBytes / 8);
}

/** With `shared`, long arrays go in memory that threads share. What is decoded from that must never be changed. */
export function encode(value: unknown, shared: boolean = false): Uint8Array {
  tail.length = 0;
  const arrays: Float64Array[] = (tail.arrays = []);
  const body = packer.pack(value);
  tail.arrays = [];
  // The packer would keep its grown buffer for good.
  if (body.length > 16 * LONG_BYTES) packer.useBuffer(Buffer.allocUnsafeSlow(8192));
  // The body is a view of a larger buffer, all of which would be copied to another thread.
  if (arrays.length === 0) return new Uint8Array(body);

  let at = tailStart(body.length);
  const bytes = new Uint8Array(new (shared ? SharedArrayBuffer : ArrayBuffer)(at + 8 * tail.length));
  bytes.set(bytesOf(Uint32Array.of(FRAMED, body.length)));
  bytes.set(body, HEADER_BYTES);
  for (const values of arrays) {
    bytes.set(bytesOf(values), at);
    at += values.byteLength;
  }
  return bytes;
}

export function decode(bytes: Uint8Array): unknown {
  const isFramed = bytes[0] === FRAMED;
  const body = isFramed ? bytes.subarray(HEADER_BYTES, HEADER_BYTES + bytesOf(bytes).readUInt32LE(4)) : bytes;
  tail.bytes = bytes.subarray(isFramed ? tailStart(body.length) : bytes.length);
  try {
    return packer.unpack(body.buffer instanceof SharedArrayBuffer ? Buffer.from(body) : bytesOf(body));
  } finally {
    tail.bytes = new Uint8Array(0);
  }
}

/** Where an encoding's first long array starts, and where each ends. Empty if it has none. */
export function longArrayEdges(bytes: Uint8Array): number[] {
  if (bytes[0] !== FRAMED) return [];
  const ends = (tail.ends = new Set([0]));
  try {
    decode(bytes);
  } finally {
    tail.ends = null;
  }
  return [...ends].sort((a, b) => a - b).map((end) => tailStart(bytesOf(bytes).readUInt32LE(4)) + end);
}

/** Bytes to hand to threads. Large ones are put in shared memory, so that handing them over copies nothing. */
export function shareable(bytes: Uint8Array): Uint8Array {
  if (bytes.buffer instanceof SharedArrayBuffer) return bytes;
  if (bytes.length < LONG_BYTES) return bytes.buffer.byteLength === bytes.length ? bytes : new Uint8Array(bytes);
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}

/** 128 bits of SHA-256, in hexadecimal. */
export function digest(...parts: (Uint8Array | string)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 32);
}
