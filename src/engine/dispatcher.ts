import type { Problem } from "../method-runtime/problem.js";
import type { Tally } from "../method-runtime/tally.js";
import type { StreamKey } from "../stats/random/streams.js";

/** One batch of a task. */
export interface Order {
  task: string;
  problem: Problem;
  /** Boxed, so that the orders of one stage can be seen to share it and it is encoded once. */
  input: { value: unknown };
  key: StreamKey;
  from: number;
  to: number;
  /** A chain's state. */
  state?: unknown;
  /** Whether it is expected to take under a second. */
  isBrief?: boolean;
}

export interface Completed {
  reply: unknown;
  tally: Tally;
  /** Time spent computing, without waiting or start-up. */
  milliseconds: number;
}

/** Runs orders: on this thread, or on others. */
export interface Dispatcher {
  /** How many can run at once. It changes as workers come and go. */
  readonly slots: number;
  /** Whether others use its workers too, and will fill any that it leaves idle. */
  readonly isShared?: boolean;
  dispatch(order: Order): Promise<Completed>;
}
