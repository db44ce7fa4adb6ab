import { expect, it } from "vitest";
import { StartGate } from "../../src/models/hosts/program/start-gate.js";

it("rests after each start for half its length, whether or not it threw", async () => {
  const { buffer } = new StartGate();
  const turns = [];
  const start = () => {
    const began = performance.now();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
    if (turns.push({ began, ended: performance.now() }) === 1) throw new Error("No such program");
  };
  const results = await Promise.allSettled([1, 2, 3].map(() => new StartGate(buffer).pass(start)));
  expect(results.map(({ status }) => status)).toEqual(["rejected", "fulfilled", "fulfilled"]);
  for (const i of [1, 2]) expect(turns[i].began - turns[i - 1].ended).toBeGreaterThan(19);
});
