import { z } from "zod";
import { prepareMethod, runMethod, runPrepared } from "../../method-runtime/compose.js";
import { detailsOf, inner, text } from "../../method-runtime/details.js";
import { type Method, type PreparedMethod, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { UNTRAINED } from "../../techniques/learning/interim.js";
import { choose, skipsSummaries, syntheticCost } from "./choice.js";
import { objectionToSynthetic } from "./pilot.js";

const options = z.strictObject({
  targetEss: z
    .int()
    .min(10)
    .max(500_000)
    .default(2000)
    .describe("The effective draws to return, where the chosen method allows."),
});

interface Decision {
  method: PreparedMethod;
  reason: string;
}

type Settings = z.output<typeof options> & {
  usual: Decision;
  /** Set where the budget would let synthetic likelihood finish, so that a pilot decides. */
  synthetic: PreparedMethod | null;
};

const PILOT_SIMULATIONS = 20_000;
const PILOT_SHARE = 0.1;

const LEARNED: Record<string, string> = {
  posterior: " The draws come from a network that learned the posterior.",
  matches:
    " The draws are the parameters of the simulations that gave exactly the observed summaries, which follow the posterior more closely than the networks did.",
  likelihood:
    " The draws come from a network that learned the likelihood, which predicted held-out parameters at least as well as one that learned the posterior.",
};

function explained({ method, reason }: Decision, outcome: Outcome): Outcome {
  const learned = LEARNED[String(outcome.details.learned)] ?? "";
  return { ...outcome, details: { chosen: method.spec, reason: reason + learned, ...outcome.details } };
}

async function decide({ usual }: Settings, synthetic: PreparedMethod, scope: Scope): Promise<Decision> {
  const pilot = { method: usual.method, reason: "The job stopped with only the rough posterior of its pilot." };
  const offers = (outcome: Outcome): Outcome => explained(pilot, outcome);
  const rough = await runMethod(
    scope,
    "pilot",
    { name: "npe", simulations: PILOT_SIMULATIONS },
    { span: [0, PILOT_SHARE], offers },
  );
  scope.offer(() => offers(rough));
  const objection = await scope.step("shapes", (inner) => objectionToSynthetic(inner, rough), {
    stage: "choosing a method",
  });
  if (objection)
    return {
      ...usual,
      reason: `${usual.reason} Synthetic likelihood was affordable, but a pilot found that ${objection}.`,
    };
  const reason =
    "A pilot found Gaussian summaries and a posterior with one mode, and the budget is large enough for synthetic likelihood.";
  return { method: synthetic, reason };
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { usual, synthetic } = settings;
  const decision = synthetic ? await decide(settings, synthetic, scope) : usual;
  const outcome = await scope.step("chosen", (inner) => runPrepared(decision.method, inner), {
    span: [synthetic ? PILOT_SHARE : 0, 1],
    // The pilot's posterior is better than the nearest simulations of a first round.
    offers: (partial) =>
      synthetic && partial.warnings.some(({ code }) => code === UNTRAINED) ? null : explained(decision, partial),
  });
  return explained(decision, outcome);
}

export const auto: Method = defineMethod({
  name: "auto",
  description:
    "Chooses a method and its settings from what the model can do, the dimensions, the budget and the simulations themselves, and says what it chose and why. Start here.",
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
  async prepare({ targetEss }, submission): Promise<Settings> {
    // The one option of this method is what sets the chosen method's sizes.
    const setting = {
      ...submission,
      reserve: (_option: string, size: object) => submission.reserve("targetEss", size),
    };
    const { method, reason } = choose(submission, targetEss);
    const { simulations } = submission;
    const bsl = { name: "bsl", targetEss };
    const isAffordable =
      method.name === "npe" && simulations < Infinity && simulations >= syntheticCost(submission, targetEss);
    return {
      targetEss,
      usual: { method: await prepareMethod(method, setting), reason },
      synthetic: isAffordable ? await prepareMethod(bsl, setting) : null,
    };
  },
  run,
});
