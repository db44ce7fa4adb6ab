import { afterAll, expect, it, vi } from "vitest";
import { buildResult } from "../../src/engine/result.js";
import { Run } from "../../src/engine/run.js";
import { runTrial } from "../../src/engine/trial.js";
import { OrderServer } from "../../src/engine/wire.js";
import { decode, encode } from "../../src/platform/codec.js";
import { fit, plan, taskRunner } from "../support/fit.js";
import { SMALL_JOB } from "../support/jobs.js";

const runner = taskRunner();
afterAll(() => runner.release());

it.each([
  { name: "abc-rejection", simulations: 500 },
  { name: "abc-mcmc", epsilon: 0.3, iterations: 100 },
])(
  "gives the result of an undisturbed run of $name, whether it ends in its trial or is cut off at any order",
  async (method) => {
    const job = { ...SMALL_JOB, method };
    const [planned, expected] = [await plan(job), JSON.parse(JSON.stringify((await fit(job)).result))];
    const server = new OrderServer(runner);
    for (const orders of [0, 1, 3, 7, 15, Infinity]) {
      // The clock stands still until so many orders have run.
      let served = 0;
      const counting = { serve: (order) => server.serve(order).finally(() => served++) };
      const clock = vi.spyOn(performance, "now").mockImplementation(() => (served < orders ? 0 : 100));
      clock.mockReturnValueOnce(0);
      const { reply } = await runTrial({ plan: encode(planned), milliseconds: 60 }, counting).finally(() =>
        clock.mockRestore(),
      );
      const { ending } = decode(reply).tried;
      if (orders < 2 || orders === Infinity) expect(ending.state).toBe(orders < 2 ? "suspended" : "succeeded");
      const run = new Run(planned, runner, ending.checkpoint);
      const result = ending.packed?.result ?? JSON.stringify(buildResult(planned, await run.finish(), run.tally));
      expect(JSON.parse(result)).toEqual(expected);
    }
  },
);
