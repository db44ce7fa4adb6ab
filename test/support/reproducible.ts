// The engine's promise, checked for one job: the same draws however the work is cut, ordered, spread or interrupted.
import { setImmediate as later } from "node:timers/promises";
import { expect } from "vitest";
import { buildResult } from "../../src/engine/result.js";
import { Interrupted, Run } from "../../src/engine/run.js";
import { OrderPacker, OrderServer, readReply } from "../../src/engine/wire.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { fit, plan, taskRunner } from "./fit.js";

/** A cluster of `slots` that answers in random order, through the wire format, and reports made-up costs. */
export function unrulyCluster(runner, { slots, millisecondsOf, onReply = () => undefined }) {
  const random = new Random(keyFromSeed(slots));
  const [packer, server] = [new OrderPacker(), new OrderServer(runner)];
  const waiting = [];
  let draining = null;
  const drain = async () => {
    for (await later(); waiting.length > 0; await later()) {
      const [{ order, settle }] = waiting.splice(random.integer(waiting.length), 1);
      settle((await server.serve(order)).reply);
      onReply();
    }
    draining = null;
  };
  return {
    slots,
    async dispatch(order) {
      const reply = new Promise((settle) => waiting.push({ order: packer.pack(order), settle }));
      draining ??= drain();
      const completed = readReply(await reply);
      return { ...completed, milliseconds: millisecondsOf(completed, random) };
    },
    async close() {
      waiting.length = 0;
      await draining;
    },
  };
}

/** Runs the job once undisturbed and once on an unruly cluster with crashes. `dear` makes steps spread their simulations. */
export async function expectReproducible(job, { dear = false, ...options } = {}) {
  const expected = await fit(job, options);
  const planned = await plan(job, options);
  const runner = taskRunner(options.modelsFolder);
  const millisecondsOf = ({ tally, milliseconds }, random) =>
    dear ? 5 * tally.simulations + milliseconds : milliseconds * random.uniform(0.5, 12);
  let checkpoint = null;
  for (let attempt = 0; ; attempt++) {
    let replies = 0;
    const onReply = () => {
      if (++replies < 2 * 3 ** attempt) return;
      checkpoint = run.checkpoint();
      const partial = run.partial();
      if (partial) buildResult(planned, partial, run.tally);
      run.interrupt("suspended");
    };
    const cluster = unrulyCluster(runner, { slots: 3 + (attempt % 3), millisecondsOf, onReply });
    const run = new Run(planned, cluster, checkpoint);
    const outcome = await run.finish().catch((error) => {
      if (!(error instanceof Interrupted)) throw error;
    });
    await cluster.close();
    if (!outcome) continue;
    runner.release();
    expect(attempt, "interruptions").toBeGreaterThan(0);
    expect(buildResult(planned, outcome, run.tally)).toEqual(expected.result);
    expect(
      Buffer.from(outcome.draws.rows.values.slice().buffer).equals(
        Buffer.from(expected.draws.rows.values.slice().buffer),
      ),
    ).toBe(true);
    expect(expected.result.simulations.total).toBeLessThanOrEqual(job.budget?.simulations ?? Infinity);
    return expected;
  }
}
