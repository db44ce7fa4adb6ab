// The amount of coarsening, and the rule that reads it off a calibration curve (Miller and Dunson, section 4).
import { z } from "zod";
import { maximum, minimum } from "../../stats/samples/describe.js";

const alphaSchema = z.union([z.number().positive(), z.literal("infinity")], {
  error: 'Give a positive number, or "infinity" for the standard posterior.',
});

export type Alpha = z.output<typeof alphaSchema>;

export const alphaOptions = {
  alpha: alphaSchema
    .optional()
    .describe(
      'Trust in the model: the posterior is at most as sharp as this many observations would make it. "infinity" gives the standard posterior. By default, the value that the calibration curve suggests.',
    ),
  curve: z
    .union([z.boolean(), z.array(z.number().positive()).min(2).max(100)], {
      error: "Give true, false, or a list of 2 to 100 positive values of alpha.",
    })
    .optional()
    .describe("Whether to compute the calibration curve, or its values of alpha. Without alpha it is always computed."),
};

export type AlphaSettings = z.output<z.ZodObject<typeof alphaOptions>>;

export interface CurvePoint {
  alpha: Alpha;
  /** The posterior mean of the log-likelihood. */
  fit: number;
  complexity: number;
}

/** ζ = α / (α + n), equation 2.3. */
export function powerOf(alpha: Alpha, observations: number): number {
  return alpha === "infinity" ? 1 : alpha / (alpha + observations);
}

/** Ascending, and ending at the standard posterior. By default 10, 20, 50, … up to twice the observations. */
export function alphaGrid(curve: AlphaSettings["curve"], observations: number): Alpha[] {
  if (Array.isArray(curve)) return [...[...new Set(curve)].sort((a, b) => a - b), "infinity"];
  const round = Array.from({ length: 30 }, (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3));
  return [
    ...round.filter((alpha) => alpha >= Math.min(10, observations / 10) && alpha <= 2 * observations),
    "infinity",
  ];
}

/** How far a cusp must stand out, with fit and complexity both scaled to at most 1. */
const SHARPEST_CORNER = 0.2;
/** Or this share of what its saving allows: one cluster saved of five can score no more than 0.2. */
const SHARE_OF_SAVING = 0.5;
/** Less than half a cluster or coefficient is the noise of a brief fit. */
const LEAST_SAVING = 0.5;
/** In nats for each observation. Complexity that buys more fit than this is structure, and not a small perturbation. */
const MOST_FIT_PER_UNIT = 0.01;

/** The α at the curve's cusp, where fit is good and complexity is low. Without a cusp, no coarsening is called for. */
export function suggestAlpha(points: readonly CurvePoint[], observations: number): Alpha {
  const standard = points[points.length - 1];
  const worstFit = minimum(points.map(({ fit }) => fit));
  const fitRange = maximum(points.map(({ fit }) => fit)) - worstFit;
  let best = { alpha: standard.alpha, corner: 0 };
  for (const { alpha, fit, complexity } of points) {
    const saving = standard.complexity - complexity;
    if (saving < LEAST_SAVING || standard.fit - fit > MOST_FIT_PER_UNIT * observations * saving) continue;
    const corner = (fit - worstFit) / fitRange - complexity / standard.complexity;
    const least = Math.min(SHARPEST_CORNER, (SHARE_OF_SAVING * saving) / standard.complexity);
    if (corner > Math.max(least, best.corner)) best = { alpha, corner };
  }
  return best.alpha;
}
