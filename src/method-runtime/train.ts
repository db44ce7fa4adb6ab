import { type Lesson, type Training, startTraining, trainEpoch } from "../stats/networks/network-training.js";
import type { Network } from "../stats/networks/network.js";
import type { Outcome } from "./outcome.js";
import type { Placement, Scope } from "./scope.js";
import { type ChainTask, defineChainTask } from "./task.js";

export type Trained = Pick<Training, "kept" | "loss" | "curve" | "steps" | "skipped">;

export interface EnsembleOptions extends Placement {
  /** An outcome from the best networks so far. */
  partial?: ((networks: Network[]) => Outcome | null) | undefined;
}

const epochs: ChainTask<Lesson, Training, null> = defineChainTask("network-epochs", (lesson, range, { key }, state) => {
  for (let epoch = range.from; epoch < range.to; epoch++) trainEpoch(lesson, state, key);
  return { state, output: null };
});

/** Trains networks from different starts side by side, with a checkpoint after each stretch of epochs. */
export function trainEnsemble(
  outer: Scope,
  name: string,
  lesson: Lesson,
  members: number,
  { partial, ...placement }: EnsembleOptions = {},
): Promise<Trained[]> {
  return outer.step(
    name,
    async (scope) => {
      const random = scope.random("start");
      const { states } = await scope.advance("epochs", epochs, lesson, {
        states: Array.from({ length: members }, () => startTraining(lesson.shape, random)),
        count: lesson.schedule.epochs,
        simulationsEach: 0,
        span: [0, 1],
        ...(partial && {
          partial(chains) {
            const networks = chains.states.filter(({ loss }) => loss < Infinity).map(({ kept }) => kept);
            return networks.length > 0 ? partial(networks) : null;
          },
        }),
      });
      return states.map(({ kept, loss, curve, steps, skipped }) => ({ kept, loss, curve, steps, skipped }));
    },
    placement,
  );
}
