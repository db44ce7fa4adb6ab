// How well the engine would fill 32 slots with a model that takes 50 ms. The clock is a simulated one.
import { setImmediate as later } from "node:timers/promises";
import { expect, it } from "vitest";
import { Run } from "../../src/engine/run.js";
import { plan, taskRunner } from "../support/fit.js";
import { CONJUGATE_JOB } from "../support/posterior.js";

const [SLOTS, SIMULATION_MS, EACH_WAY_MS] = [32, 50, 10];

async function efficiencyOf(job) {
  const runner = taskRunner();
  const freeAt = new Array(SLOTS).fill(0);
  const pending = [];
  let [now, computing, isOver] = [0, 0, false];
  const run = new Run(await plan(job), {
    slots: SLOTS,
    async dispatch(order) {
      computing++;
      const completed = await runner.dispatch(order).finally(() => computing--);
      const milliseconds = SIMULATION_MS * completed.tally.simulations;
      const slot = freeAt.indexOf(Math.min(...freeAt));
      const at = (freeAt[slot] = Math.max(now + EACH_WAY_MS, freeAt[slot]) + milliseconds) + EACH_WAY_MS;
      await new Promise((settle) => pending.push({ at, settle }));
      return { ...completed, milliseconds };
    },
  });
  const finished = run.finish().finally(() => (isOver = true));
  for (await later(); !isOver; await later()) {
    if (computing > 0 || pending.length === 0) continue;
    now = pending.sort((a, b) => a.at - b.at)[0].at;
    while (pending[0]?.at === now) pending.shift().settle();
  }
  await finished;
  return (run.tally.simulations * SIMULATION_MS) / SLOTS / now;
}

it.each([
  [{ name: "abc-rejection", simulations: 4000 }, {}],
  [{ name: "abc-smc", particles: 500, maxGenerations: 4 }, {}],
  [{ name: "bsl", simulationsPerStep: 50 }, { simulations: 20_000 }],
])("keeps the slots busy for %j", async (method, budget) => {
  expect(await efficiencyOf({ ...CONJUGATE_JOB, method, budget, seed: 1 })).toBeGreaterThan(0.9);
});
