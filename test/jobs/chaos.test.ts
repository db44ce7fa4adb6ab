import { expect, it } from "vitest";
import { runChaos } from "../../scripts/chaos/run.js";

it("loses, strands and changes no job under random faults", async () => {
  expect(await runChaos({ jobs: 7, faults: 4, seed: 1, log: () => undefined })).toEqual([]);
});
