import { detachedScope } from "../../src/engine/engine-scope.js";
import { Ledger } from "../../src/engine/ledger.js";
import { Pace } from "../../src/engine/pace.js";
import { taskRunner } from "./fit.js";
import { keyFromSeed } from "./seed.js";

/** A scope on the test's own thread. */
export function scopeOn(problem, modelsFolder = undefined) {
  return detachedScope(
    { dispatcher: taskRunner(modelsFolder), pace: new Pace(), host: null },
    { path: "", key: keyFromSeed(1), problem, ledger: new Ledger(Infinity) },
  );
}
