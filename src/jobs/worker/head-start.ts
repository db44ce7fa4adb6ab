// Gives a new job a moment on one of this worker's own threads, in which a small one ends without a task being queued.
import type { Tried } from "../../engine/messages.js";
import { decode } from "../../platform/codec.js";
import type { Saved } from "../store/attempt.js";
import type { JobRecord } from "../store/record.js";
import type { WorkerContext } from "./context.js";

/** About what spreading a job over the workers costs it. */
const TRIAL_MS = 60;
/** A trial cannot stop inside a simulation. If one is slow, the job does not wait for it. */
const ABANDON_MS = 400;
/** Larger data make even a few simulations slow. */
const LARGEST_PLAN_BYTES = 100_000;

/** Null if the job must start from its beginning. `signal` ends a trial that has been abandoned. */
export async function headStart(
  { lanes }: WorkerContext,
  { requires, startedAt, secondsAllowed = Infinity }: JobRecord,
  { plan }: Saved,
  signal: AbortSignal,
): Promise<Tried | null> {
  // An operator's model may be slow to start, or absent here.
  const isFit = requires.length === 0 && plan.length <= LARGEST_PLAN_BYTES && 1000 * secondsAllowed > 2 * ABANDON_MS;
  if (!isFit || startedAt !== null) return null;
  let timer: NodeJS.Timeout | undefined;
  const served = await Promise.race([
    lanes.offer({ plan, milliseconds: TRIAL_MS }, signal),
    new Promise<null>((resolve) => (timer = setTimeout(resolve, ABANDON_MS, null))),
  ]).finally(() => clearTimeout(timer));
  return served?.completed ? (decode(served.reply) as { tried: Tried | null }).tried : null;
}
