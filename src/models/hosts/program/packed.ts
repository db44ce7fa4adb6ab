// Arrays that a program sends as bytes, which costs a small part of what writing and reading their digits does.
import { isNamed } from "../script-values.js";

/** Little-endian doubles in base64, row by row. */
export const PACKED = "@doubles";

function nested(bytes: DataView, shape: readonly number[], first: number): unknown[] {
  const [count, ...inner] = shape;
  const list = new Array<unknown>(count);
  const stride = inner.reduce((a, b) => a * b, 1);
  if (inner.length > 0) for (let i = 0; i < count; i++) list[i] = nested(bytes, inner, first + i * stride);
  else for (let i = 0; i < count; i++) list[i] = bytes.getFloat64(8 * (first + i), true);
  return list;
}

function listOf(text: unknown, given: unknown): unknown[] {
  const bytes = Buffer.from(typeof text === "string" ? text : "", "base64");
  const shape = (given ?? [bytes.length / 8]) as number[];
  const isShape = Array.isArray(shape) && shape.length > 0 && shape.every((n) => Number.isInteger(n) && n > 0);
  if (!isShape || shape.reduce((a, b) => a * b, 8) !== bytes.length) throw new RangeError("The shape does not fit.");
  return nested(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), shape, 0);
}

/** `value` with lists in place of its packed arrays. Throws a RangeError for one whose bytes do not fill its shape. */
export function unpacked(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unpacked);
  if (!isNamed(value)) return value;
  if (PACKED in value) return listOf(value[PACKED], (value as Record<string, unknown>)["@shape"]);
  return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, unpacked(entry)]));
}
