import { FAMILIAR } from "../problems/all.js";
import { trialSuite } from "../problems/trial.js";
import type { Suite } from "../suite.js";

export const suite: Suite = trialSuite({
  title: "The default method on the problems that it was built with",
  about: "These problems shaped the method and its thresholds, though on other data than those used here.",
  problems: FAMILIAR,
  seed: 11,
});
