import { trialSuite } from "../problems/trial.js";
import { UNSEEN } from "../problems/unseen.js";
import type { Suite } from "../suite.js";

export const suite: Suite = trialSuite({
  title: "The default method on problems that it had never met",
  about: "These problems were written after the method was settled, and this is their first run.",
  problems: UNSEEN,
  seed: 11,
});
