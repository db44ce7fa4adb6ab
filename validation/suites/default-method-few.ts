import { PROBLEMS } from "../problems/all.js";
import { trialSuite } from "../problems/trial.js";
import type { Suite } from "../suite.js";

export const suite: Suite = trialSuite({
  title: "The default method with 2,000 simulations",
  about: "These are all the problems of the two other suites, with the same data.",
  problems: PROBLEMS,
  seed: 11,
  simulations: 2000,
});
