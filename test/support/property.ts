import fc from "fast-check";
import { shifted } from "./seed.js";

/** Checks a property on a fixed sequence of inputs. */
export function forAll(...arbitrariesAndTest) {
  fc.assert(fc.property(...arbitrariesAndTest), { seed: shifted(20), numRuns: 200 });
}
