// What every power posterior shares: the curve over α, fitted side by side, and the fit at the chosen α.
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Warning, invalid } from "../../platform/errors.js";
import { formatNumber } from "../../platform/phrases.js";
import { type Alpha, type AlphaSettings, type CurvePoint, alphaGrid, powerOf, suggestAlpha } from "./alpha.js";

export const COARSENING_PAPER = 'Miller and Dunson, "Robust Bayesian inference via coarsening"';

export interface PowerFit {
  outcome: Outcome;
  /** Its place on the calibration curve, with anything else to be traced over α. */
  point: Omit<CurvePoint, "alpha"> & Record<string, unknown>;
}

export interface Analysis {
  observations: number;
  /** What the curve's complexity counts. */
  complexity: string;
  /** A `brief` fit need only place a point of the curve. */
  fit(scope: Scope, power: number, brief: boolean): PowerFit | Promise<PowerFit>;
}

type Span = readonly [number, number];

interface Calibration {
  suggestedAlpha: Alpha;
  complexity: string;
  points: CurvePoint[];
}

/** Fills in `curve`. An analysis that `isCheap` computes it even when α is given. */
export function withCurve<Settings extends AlphaSettings>(given: Settings, field: string, isCheap: boolean): Settings {
  if (given.alpha === undefined && given.curve === false)
    throw invalid(`${field}.alpha`, "Without the curve there is nothing to suggest it. Give alpha, or remove curve.");
  return { ...given, curve: given.curve ?? (isCheap || given.alpha === undefined) };
}

function labelled(outcome: Outcome, alpha: Alpha, observations: number, warnings: Warning[] = []): Outcome {
  const power = powerOf(alpha, observations);
  return {
    ...outcome,
    warnings: [...warnings, ...outcome.warnings],
    details: { alpha, power, effectiveObservations: power * observations, ...outcome.details },
  };
}

function choiceWarning(alpha: Alpha): Warning {
  if (alpha === "infinity") {
    const message =
      "The calibration curve has no cusp, so this is the standard posterior, with no coarsening. To allow for a model that is wrong by about r in relative entropy, set alpha to 1 / r.";
    return { code: "not-coarsened", message };
  }
  const message = `The calibration curve suggested alpha = ${formatNumber(alpha)}. No rule can tell a perturbation from weak but real structure, so look at details.calibration, and set alpha if you disagree.`;
  return { code: "alpha-suggested", message };
}

const UNDECIDED: Warning = {
  code: "alpha-undecided",
  message:
    "The calibration curve was not finished. This is a short fit at one of its points, named in details.alpha. Give the job more time, or set alpha.",
};

export async function coarsen(scope: Scope, { alpha, curve }: AlphaSettings, analysis: Analysis): Promise<Outcome> {
  const { observations } = analysis;
  const posterior = (at: Alpha, span: Span): Promise<Outcome> =>
    scope.step(
      "posterior",
      async (inner) =>
        labelled((await analysis.fit(inner, powerOf(at, observations), false)).outcome, at, observations),
      { span, offers: (partial) => labelled(partial, at, observations) },
    );
  const calibrate = async (span: Span): Promise<Calibration> => {
    const grid = alphaGrid(curve, observations);
    const place = async (inner: Scope, i: number): Promise<CurvePoint> => {
      const { outcome, point } = await analysis.fit(inner, powerOf(grid[i], observations), true);
      if (alpha === undefined)
        scope.offer(() => labelled({ ...outcome, stopReason: "running" }, grid[i], observations, [UNDECIDED]));
      return { alpha: grid[i], ...point };
    };
    const points = await scope.all("curve", grid.length, place, { span, stage: "tracing the calibration curve" });
    return { suggestedAlpha: suggestAlpha(points, observations), complexity: analysis.complexity, points };
  };

  if (alpha === undefined) {
    const calibration = await calibrate([0, 0.7]);
    const { details, warnings, ...rest } = await posterior(calibration.suggestedAlpha, [0.7, 1]);
    return {
      ...rest,
      warnings: [...warnings, choiceWarning(calibration.suggestedAlpha)],
      details: { ...details, calibration },
    };
  }
  if (!curve) return posterior(alpha, [0, 1]);
  const outcome = await posterior(alpha, [0, 0.3]);
  scope.offer(() => ({ ...outcome, stopReason: "running" }));
  return { ...outcome, details: { ...outcome.details, calibration: await calibrate([0.3, 1]) } };
}
