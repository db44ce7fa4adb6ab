// Zod builds an issue for every wrong element of a list, which for a large input takes more memory than there is.
// Its `abortEarly` stops at a wrong type, but not at a number out of range. This makes it stop at both.
import { z } from "zod";

/** Below this many values, all the faults of an input are cheap to find. */
const LARGE_VALUES = 5000;

const prepared: WeakSet<object> = new WeakSet();

export function isLarge(input: unknown): boolean {
  const pending = [input];
  for (let seen = 0; pending.length > 0;) {
    const value = pending.pop();
    if (typeof value !== "object" || value === null) continue;
    const children: ArrayLike<unknown> =
      Array.isArray(value) || ArrayBuffer.isView(value) ? (value as unknown[]) : Object.values(value);
    if ((seen += children.length) > LARGE_VALUES) return true;
    pending.push(...Array.from(children));
  }
  return false;
}

function prepare(node: unknown): void {
  if (typeof node !== "object" || node === null || prepared.has(node)) return;
  prepared.add(node);
  if (!(node instanceof z.ZodType)) return Object.values(node).forEach(prepare);
  prepare(node instanceof z.ZodLazy ? node.unwrap() : node.def);
  if (!(node instanceof z.ZodArray)) return;
  const element = node.element._zod;
  const run = element.run.bind(element);
  element.run = (payload, context) => {
    const result = run(payload, context);
    if ("abortEarly" in context && "issues" in result && result.issues.length > 0) result.aborted = true;
    return result;
  };
}

/** The options under which a parse by this schema leaves each list at its first fault. */
export function stoppingAtFirstFault(schema: z.ZodType): object {
  prepare(schema);
  return { abortEarly: true };
}
