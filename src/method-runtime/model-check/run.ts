// Checks a model by a few simulations from its prior, and says what would spoil a fit.
import { objectionToLikelihood } from "../../models/mask.js";
import { hasVariableLength } from "../../models/model.js";
import { ADAPTER_CURE, FLAT_OUTPUT } from "../../models/output-doubts.js";
import { counted, formatNumber, listed } from "../../platform/phrases.js";
import { asRows, columnOf, makeRows, rowsFrom } from "../../stats/numerics/rows.js";
import { maximum, median, minimum } from "../../stats/samples/describe.js";
import { observe } from "../observe.js";
import type { Outcome } from "../outcome.js";
import { type Problem, modelOf } from "../problem.js";
import { type Scope, runOnce } from "../scope.js";
import { type CheckReport, type Finding, reportOf } from "./report.js";
import { type Survey, likelihoodTask, probeTask, surveyTask } from "./tasks.js";

type Spread = CheckReport["summaries"][number];

/** With fewer simulations than this, their range says little. */
const ENOUGH = 20;

function finding(isFound: boolean, severity: Finding["severity"], code: string, message: string): Finding[] {
  return isFound ? [{ severity, code, message }] : [];
}

function runFindings({ summaries, failure, repeats, varies, isFlat }: Survey, failed: number): Finding[] {
  const input = Object.entries(failure?.parameters ?? {})
    .slice(0, 8)
    .map(([name, value]) => `${name} = ${formatNumber(value, 6)}`);
  return [
    ...finding(
      failed > 0,
      failed === summaries.count ? "error" : "warning",
      "failed-simulations",
      `${failed} of ${counted(summaries.count, "simulation")} failed, for example at ${input.join(", ")}: ${failure?.reason}`,
    ),
    ...finding(isFlat, "warning", FLAT_OUTPUT.code, FLAT_OUTPUT.message),
    ...finding(
      !repeats,
      "error",
      "not-repeatable",
      "The same parameters and seed gave different outputs, so the model ignores its seed or keeps state, and no job on it can be repeated. Draw every random number from the seed or generator that each simulation is given, and keep nothing between simulations. In a batch, no simulation may depend on another's parameters.",
    ),
    ...finding(
      repeats && varies === false,
      "error",
      "ignores-seed",
      "Different seeds gave the same output, so the model ignores its seed or has no noise, and its posterior would be far too narrow. Use the seed that each simulation is given, and declare the error of measurement in noise, or simulate it.",
    ),
  ];
}

function spreadFindings(spreads: Spread[]): Finding[] {
  const names = (list: Spread[]): string =>
    listed(
      list.map(({ name }) => name),
      "and",
      8,
    );
  const constant = spreads.filter(({ min, max }) => min === max);
  const far = spreads.filter(
    ({ min, max, observed }) => observed !== null && Math.max(min - observed, observed - max) > (max - min) / 2,
  );
  const [{ name, min, max, observed }] = far.length > 0 ? far : spreads;
  return [
    ...finding(
      constant.length > 0,
      constant.length === spreads.length ? "error" : "warning",
      "constant-summaries",
      `${names(constant)} had one value in every simulation, and can say nothing of the parameters. Choose other summaries.`,
    ),
    ...finding(
      far.length > 0,
      "warning",
      "data-outside-prior",
      `The data are far from all that the prior produced in ${names(far)}: ${name} is ${formatNumber(observed ?? NaN)}, and ranged from ${formatNumber(min)} to ${formatNumber(max)}. Check the data's units and columns, or widen the priors.`,
    ),
  ];
}

/** With no data, one of the model's own outputs stands in for them, and fixes their shape. */
async function withStandInData(scope: Scope, tries: number): Promise<Problem> {
  const binding = modelOf(scope.problem);
  const output = await runOnce(scope, "probe", probeTask, tries);
  if (!output) return scope.problem;
  const width = binding.columns.length;
  const rows = Math.ceil(output.length / width);
  const isFixed = hasVariableLength(binding) || binding.definition.manifest.output?.rows !== undefined;
  const observed = rows <= binding.rows ? asRows(output.values, width) : makeRows(rows, width);
  const model = { ...binding, observed, rows: isFixed ? binding.rows : rows };
  return { ...scope.problem, model, observedSummaries: null };
}

async function checkSimulations(scope: Scope, most: number): Promise<CheckReport> {
  const { observed: data, columns } = modelOf(scope.problem);
  const problem = data ? scope.problem : await withStandInData(scope, most);
  const survey = await scope.step("survey", (inner) => runOnce(inner, "run", surveyTask, most), { problem });
  const { names, summaries, lengths } = survey;
  const sound = names.map((_, j) => columnOf(summaries, j).filter(Number.isFinite));
  const succeeded = sound.at(0)?.length ?? 0;
  const observed = data && succeeded > 0 ? (await observe(scope)).values : null;
  const spreads = (succeeded > 0 ? sound : []).map((values, j) => ({
    name: names[j],
    min: minimum(values),
    median: median(values),
    max: maximum(values),
    observed: observed?.[j] ?? null,
  }));
  const failed = summaries.count - succeeded;
  const rows = lengths.map((length) => length / columns.length);
  return reportOf([...runFindings(survey, failed), ...(succeeded >= ENOUGH ? spreadFindings(spreads) : [])], {
    simulations: { total: summaries.count, failed },
    shape: rows.length > 0 ? { fewestRows: minimum(rows), mostRows: maximum(rows), columns } : null,
    secondsPerSimulation: survey.secondsEach,
    summaries: spreads.slice(0, 100),
  });
}

async function checkLikelihood(scope: Scope, hasGradient: boolean): Promise<Finding[]> {
  const { tried, finite, wrongSlopes } = await runOnce(scope, "likelihood", likelihoodTask, hasGradient);
  return [
    ...finding(
      finite === 0,
      "warning",
      "likelihood-not-finite",
      `The log-likelihood was not finite at any of ${tried} draws from the prior. Check it against the data.`,
    ),
    ...finding(
      wrongSlopes.length > 0,
      "error",
      "wrong-gradient",
      `The gradient disagrees with differences of the log-likelihood in ${listed(wrongSlopes)}. Mend it, or remove it.`,
    ),
  ];
}

/** The outcome's details are a `CheckReport`. */
export async function checkModel(settings: Record<string, unknown>, scope: Scope): Promise<Outcome> {
  const { observed, definition } = modelOf(scope.problem);
  const { capabilities } = definition.manifest;
  const {
    findings,
    ok: _ok,
    ...measured
  } = capabilities.includes("simulate") ? await checkSimulations(scope, settings.simulations as number) : reportOf([]);
  if (observed && capabilities.includes("logLikelihood") && !objectionToLikelihood(modelOf(scope.problem)))
    findings.push(...(await checkLikelihood(scope, capabilities.includes("gradient"))));
  const age = definition.code.host === "program" ? definition.code.adapter : undefined;
  const effect =
    age === "replaced"
      ? "so the present one is run in its place"
      : "and drops the names of vectors, matrices and Series";
  findings.push(
    ...finding(
      Boolean(age),
      "warning",
      "adapter-outdated",
      `The model's adapter is out of date, ${effect}. ${ADAPTER_CURE}`,
    ),
  );
  const rows = rowsFrom([scope.prior.sample(scope.random("draw"))]);
  return {
    draws: { names: scope.prior.names, rows, weights: null, chains: 0 },
    stopReason: "completed",
    warnings: [],
    details: reportOf(findings, measured),
  };
}
