// The two ways of cutting work into orders: independent units, and chains.
import type { Chains } from "../method-runtime/scope.js";
import type { Stretch } from "../method-runtime/task.js";
import type { Completed } from "./dispatcher.js";

/** One stage's access to the workers. */
export interface Stage {
  /** How many batches to keep in flight. */
  window(): number;
  /** The size of the next batch of `remaining` units, of which `ways` batches can run at once. */
  batch(remaining: number, ways?: number): number;
  run(from: number, to: number, chain?: { index: number; state: unknown }): Promise<Completed>;
}

/** Replies may run this many windows ahead of a straggler, which bounds the memory that they hold. */
const LOOK_AHEAD = 16;

/** Runs units `from` up to `count`, and hands their replies to `fold` in index order. */
export function runInOrder(
  stage: Stage,
  from: number,
  count: number,
  fold: (completed: Completed, to: number) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const waiting = new Map<number, { to: number; completed: Completed }>();
    let folded = from;
    let issued = from;
    let running = 0;
    let failed = false;

    const issue = (): void => {
      if (folded === count) resolve();
      while (issued < count && running < stage.window() && waiting.size < LOOK_AHEAD * stage.window()) {
        const start = issued;
        const to = (issued += stage.batch(count - issued));
        running++;
        stage
          .run(start, to)
          .then((completed) => {
            if (failed) return;
            running--;
            waiting.set(start, { to, completed });
            for (let next = waiting.get(folded); next; next = waiting.get(folded)) {
              waiting.delete(folded);
              fold(next.completed, (folded = next.to));
            }
            issue();
          })
          .catch((error: unknown) => {
            failed = true;
            reject(error instanceof Error ? error : new Error(String(error)));
          });
      }
    };
    issue();
  });
}

export interface ChainProgress<State, Output> extends Chains<State, Output> {
  steps: number[];
}

/** Advances each chain to `count` steps, one stretch at a time. */
export async function runChains<State, Output>(
  stage: Stage,
  progress: ChainProgress<State, Output>,
  count: number,
  limit: number,
  onStretch: (completed: Completed) => void,
): Promise<void> {
  const { states, outputs, steps } = progress;
  await together(
    states.length,
    async (index) => {
      while (steps[index] < count) {
        const to = steps[index] + stage.batch(count - steps[index], 1);
        const completed = await stage.run(steps[index], to, { index, state: states[index] });
        const { state, output } = completed.reply as Stretch<State, Output>;
        states[index] = state;
        outputs[index].push(output);
        steps[index] = to;
        onStretch(completed);
      }
    },
    limit,
  );
}

/** Runs `count` bodies, at most `limit` at once. After a failure no more are started. */
export async function together<T>(count: number, body: (index: number) => Promise<T>, limit: number): Promise<T[]> {
  const results = new Array<T>(count);
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < count) {
      const index = next++;
      try {
        results[index] = await body(index);
      } catch (error) {
        next = count;
        throw error;
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, count) }, lane));
  return results;
}
