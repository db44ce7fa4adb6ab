import { beforeAll, expect, it } from "vitest";
import { STIFF_SYSTEMS, openStiffSystems } from "../../validation/stiff-systems.js";

let solve;
beforeAll(async () => void (solve = await openStiffSystems()));

it.each(STIFF_SYSTEMS)("$name matches its published values, in one call or in twenty", async (system) => {
  for (const stops of [1, 20]) {
    const [evaluations, ...state] = await solve(system, { stops });
    // Errors of 1e-6 a step add up over some hundreds of steps.
    system.reference.forEach((value, i) => expect(Math.abs(state[i] / value - 1)).toBeLessThan(1e-4));
    expect(evaluations).toBeLessThan(4000);
  }
});

it("takes Robertson's problem to time 40 in under 1,100 evaluations, stops and all", async () => {
  const [evaluations, first] = await solve({ ...STIFF_SYSTEMS[0], end: 40, absolute: 1e-9 }, { stops: 20 });
  expect(first).toBeCloseTo(0.7158271, 4);
  expect(evaluations).toBeLessThan(1100);
});

it("carries nothing from one simulation to the next", async () => {
  const [system] = STIFF_SYSTEMS;
  expect(await solve(system, { stops: 5, runs: 3 })).toEqual(await solve(system, { stops: 5 }));
});
