// The result of a model choice, from each model's simulations within one tolerance.
import type { Draws } from "../../data/draws.js";
import type { Observed } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Warning } from "../../platform/errors.js";
import { formatShare, listed, quoted } from "../../platform/phrases.js";
import { asRows, columnsOf, makeRows } from "../../stats/numerics/rows.js";
import { maximum, mean, sd, sum } from "../../stats/samples/describe.js";
import { nearnessWeights } from "../../techniques/acceptance/adjust.js";
import { type Particles, joinParticles } from "../../techniques/acceptance/particles.js";
import { missedSummaries } from "../../techniques/acceptance/tolerance-effect.js";
import { type Metric, describeMetric, offsetsUnder } from "../../techniques/distances/distance.js";
import type { Confusion } from "./model-confusion.js";
import { type Odds, modelOdds } from "./model-odds.js";

export interface Contender {
  label: string;
  priorProbability: number;
  /** The names of its free parameters. */
  parameters: string[];
  /** Failures included. */
  measurements: number;
  accepted: Particles;
}

export interface Contest {
  contenders: Contender[];
  observed: Observed;
  metric: Metric | null;
  confusion: Confusion | null;
  /** Whether the comparison loses nothing of the data. */
  isSufficient: boolean;
}

/** The most coefficients of a logistic regression, and the fewest simulations for each. */
const MOST_COEFFICIENTS = 120;
const ROWS_FOR_EACH = 10;
/** A count below this is uncertain by about a third of itself. */
const FEWEST_ACCEPTED = 10;

/** Rows that hold a model's number, about as many as were accepted, and weighted to give the probabilities exactly. */
function drawsOf({ probabilities }: Odds, accepted: number): Draws {
  const counts = Array.from(probabilities, (probability) => Math.ceil(probability * Math.min(accepted, 2000)));
  const spread = (value: (model: number) => number): Float64Array =>
    Float64Array.from(counts.flatMap((count, model) => new Array<number>(count).fill(value(model))));
  return {
    names: ["model"],
    rows: asRows(
      spread((model) => model + 1),
      1,
    ),
    weights: spread((model) => probabilities[model] / counts[model]),
    chains: 0,
  };
}

function doubts({ contenders, confusion, isSufficient }: Contest, odds: Odds, counted: Odds): Warning[] {
  const warnings: Warning[] = [];
  const best = odds.probabilities.indexOf(maximum(odds.probabilities));
  if (!isSufficient) {
    const message =
      "These probabilities are given the summaries, not the data. Even summaries that are sufficient for each model's parameters can give a very different Bayes factor from the whole data. Include summaries whose expected values differ between the models, and read details.confusion.";
    warnings.push({ code: "insufficient-summaries", message });
  }
  const rare = contenders
    .filter(({ accepted }) => accepted.distances.length < FEWEST_ACCEPTED)
    .map(({ label }) => quoted(label));
  if (rare.length > 0) {
    const message = `Fewer than ${FEWEST_ACCEPTED} simulations of ${listed(rare, "and", 8)} came near the data, so Bayes factors against such a model are rough, and null where none did. Raise keep to sharpen them.`;
    warnings.push({ code: "few-accepted", message });
  }
  const matrix = confusion?.matrix ?? [];
  const twins = contenders.flatMap(({ label }, model) =>
    model !== best && matrix.length > 0 && matrix[best][best] - matrix[model][best] < 0.2 ? [quoted(label)] : [],
  );
  if (twins.length > 0) {
    const message = `In cross-validation, simulations of ${listed(twins, "and", 8)} were credited to ${quoted(contenders[best].label)} nearly as often as its own, so these summaries can seldom tell them apart. Choose others, or give more data.`;
    warnings.push({ code: "models-confused", message });
  }
  const shift = maximum(
    odds.probabilities.map((value, model) => Math.abs(value - counted.probabilities[model]) - 2 * odds.errors[model]),
  );
  if (shift > 0.1) {
    const message = `Counting and regression differ on a probability by at least ${formatShare(shift)}, so the tolerance still matters. Use more simulations or fewer summaries, or keep fewer.`;
    warnings.push({ code: "tolerance-too-large", message });
  }
  return warnings;
}

export function verdict(contest: Contest, adjust: "none" | "logistic"): Omit<Outcome, "stopReason"> {
  const { contenders, observed, metric, confusion } = contest;
  const { distances, summaries } = joinParticles(contenders.map(({ accepted }) => accepted));
  const models = contenders.flatMap(({ accepted }, model) => Array.from(accepted.distances, () => model));
  const leverage = contenders.map(({ priorProbability, measurements }) => priorProbability / measurements);
  const counted = modelOdds(
    models,
    makeRows(models.length, 0),
    distances.map(() => 1),
    leverage,
  );

  const offsets = metric && offsetsUnder(metric, summaries);
  const coefficients = (contenders.length - 1) * ((offsets?.width ?? 0) + 1);
  const canRegress = offsets !== null && coefficients <= Math.min(MOST_COEFFICIENTS, models.length / ROWS_FOR_EACH);
  const regressed = canRegress ? modelOdds(models, offsets, nearnessWeights(distances), leverage) : null;
  const odds = (adjust === "logistic" && regressed) || counted;
  const warnings = [
    ...doubts(contest, odds, odds === counted ? (regressed ?? counted) : counted),
    ...missedSummaries(summaries, observed),
  ];
  if (adjust === "logistic" && !regressed) {
    const message = `There are too many summaries for a logistic regression on ${models.length} simulations, so the probabilities are plain counts and lean towards the prior's. Use fewer summaries, or raise keep.`;
    warnings.push({ code: "adjustment-skipped", message });
  }

  const evidence = contenders.map(({ priorProbability }, model) => odds.probabilities[model] / priorProbability);
  const total = sum(contenders.map(({ measurements }) => measurements));
  return {
    draws: drawsOf(odds, models.length),
    warnings,
    details: {
      best: contenders[odds.probabilities.indexOf(maximum(odds.probabilities))].label,
      models: contenders.map(({ label, priorProbability, parameters, measurements, accepted }, model) => ({
        name: label,
        priorProbability,
        probability: odds.probabilities[model],
        standardError: odds.errors[model],
        countedProbability: counted.probabilities[model],
        simulated: measurements,
        accepted: accepted.distances.length,
        parameters: (accepted.thetas.count < 2 ? [] : columnsOf(accepted.thetas)).map((column, j) => ({
          name: parameters[j],
          mean: mean(column),
          sd: sd(column),
        })),
      })),
      bayesFactors: evidence.map((own) => evidence.map((other) => (own > 0 && other > 0 ? own / other : null))),
      confusion,
      adjustment: odds === counted ? "none" : "logistic",
      tolerance: maximum(distances),
      acceptanceRate: models.length / total,
      ...(metric && { summaries: describeMetric(observed, metric) }),
    },
  };
}
