import { z } from "zod";
import { prepareMethod, runPrepared } from "../../method-runtime/compose.js";
import { detailsOf, inner, text } from "../../method-runtime/details.js";
import { type Method, type PreparedMethod, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { WARNINGS } from "../../platform/codes/catalogue.js";
import { priorWarnings } from "../../techniques/checks/against-prior.js";
import { earlierOptions } from "../../techniques/learning/kept-simulations.js";
import { choose, skipsSummaries } from "./choice.js";

const options = z.strictObject({
  targetEss: z
    .int()
    .min(10)
    .max(500_000)
    .default(2000)
    .describe("The effective draws to return, where the chosen method allows."),
  ...earlierOptions,
});

type Settings = z.output<typeof options> & {
  usual: { method: PreparedMethod; reason: string };
};

const LEARNED: Record<string, string> = {
  noise: " It proved to be a curve plus Gaussian noise, which gives the exact likelihood.",
  posterior: " The draws come mostly from networks that learned the posterior.",
  likelihood: " The draws come mostly from networks that learned the likelihood.",
  matches:
    " The draws are the parameters of the simulations that gave exactly the observed summaries, which follow the posterior more closely than the networks did.",
};

async function run({ usual: { method, reason } }: Settings, scope: Scope): Promise<Outcome> {
  const explained = (outcome: Outcome): Outcome => {
    const learned = LEARNED[String(outcome.details.learned)] ?? "";
    return { ...outcome, details: { chosen: method.spec, reason: reason + learned, ...outcome.details } };
  };
  const outcome = await scope.step("chosen", (inner) => runPrepared(method, inner), {
    span: [0, 1],
    offers: explained,
  });
  // A table has no prior to compare with, and a posterior that cannot be trusted says nothing of one.
  const isComparable = scope.problem.model && outcome.warnings.every(({ code }) => WARNINGS[code].severity !== "grave");
  return explained({
    ...outcome,
    warnings: [...outcome.warnings, ...(isComparable ? priorWarnings(scope, outcome.draws) : [])],
  });
}

export const auto: Method = defineMethod({
  name: "auto",
  description:
    "Chooses a method from what the model can do, and says what it chose and why. For a simulator it learns from the data as they are, checks its answer, and goes on until the checks pass. Start here.",
  reference: 'Lueckmann, Boelts, Greenberg, Gonçalves and Macke, "Benchmarking simulation-based inference"',
  options,
  details: () =>
    detailsOf({
      chosen: inner("The method that ran, with its options. Its own details follow."),
      reason: text("Why it was chosen."),
    }).loose(),
  needs: [],
  usesSummaries: true,
  skipsSummaries,
  learnsSummaries: true,
  sizesToTime: (settings) => settings.usual.method.name === "nle" && settings.continue === undefined,
  model: "optional",
  async prepare(given, submission): Promise<Settings> {
    // One option of this method is what sets the chosen method's sizes.
    const setting = {
      ...submission,
      reserve: (_option: string, size: object) => submission.reserve("targetEss", size),
    };
    const { method, reason } = choose(submission, given);
    return { ...given, usual: { method: await prepareMethod(method, setting), reason } };
  },
  run,
});
