// Where the data lie within what is stored, so that they are cut alike whatever surrounds them. A miss costs only space.
import { longArrayEdges } from "../../platform/codec.js";
import type { Section } from "./chunks.js";

export type Sectioner = (bytes: Buffer) => Section[];

export function encodedSections(bytes: Buffer): Section[] {
  return longArrayEdges(bytes).map((end, i) => ({ end, isArray: i > 0 }));
}

/** A result ends with its job, in which inline data come just before the method. */
export function resultSections(json: Buffer): Section[] {
  const start = json.indexOf('"data":', json.lastIndexOf('"provenance":'));
  const end = json.lastIndexOf(',"method":');
  if (start < 0 || end < start) return [];
  return [
    { end: start, isArray: false },
    { end, isArray: true },
  ];
}
