import { z } from "zod";
import { type Method, defineMethod } from "../../../method-runtime/method.js";
import type { Outcome, StopReason } from "../../../method-runtime/outcome.js";
import type { Chains, Scope } from "../../../method-runtime/scope.js";
import { invalid } from "../../../platform/errors.js";
import { counted } from "../../../platform/phrases.js";
import { FEWEST_KEPT } from "../../../samplers/chain-sampling.js";
import type { Frame } from "../../../stats/linear/frame.js";
import { pick } from "../../../stats/numerics/rows.js";
import { clamp } from "../../../stats/numerics/special.js";
import { mean } from "../../../stats/samples/describe.js";
import { alphaOptions } from "../alpha.js";
import { COARSENING_PAPER, type PowerFit, coarsen, withCurve } from "../coarsen.js";
import { mixtureDetails } from "../details.js";
import { type NamedTable, tableOf } from "../table.js";
import { type Points, dataFrame, pointsOf } from "./points.js";
import { summarizeMixture } from "./summary.js";
import { type Sweep, type SweepInput, type SweepState, mixtureSweeps, sweepOf } from "./sweeps.js";

/** A sweep's cost for each row and component grows with the square of this. */
const MOST_COLUMNS = 50;
/** Larger data are checked when the job runs, to keep arithmetic off the API. */
const MOST_CHECKED = 1_000_000;
/** A point of the curve needs only two means. */
const BRIEF_ITERATIONS = 500;

const options = z.strictObject({
  ...alphaOptions,
  columns: z.array(z.string()).min(1).max(MOST_COLUMNS).optional().describe("The columns to cluster. By default, all."),
  components: z.int().min(1).max(200).default(20).describe("The most components that the mixture may use."),
  concentration: z
    .number()
    .min(1e-3)
    .max(1e4)
    .default(0.5)
    .describe("The total of the weights' Dirichlet prior. Larger values favour more clusters."),
  clusterScale: z
    .number()
    .min(1e-4)
    .max(10)
    .optional()
    .describe(
      "The prior's guess at a cluster's sd, as a share of that of all the data. By default 1, or 0.3 for one column.",
    ),
  componentPrior: z
    .strictObject({
      mean: z.number().default(0),
      sd: z.number().min(1e-100).max(1e100).default(5),
      shape: z.number().min(0.1).max(1e6).default(1),
      scale: z.number().min(1e-200).max(1e200).default(1),
    })
    .optional()
    .describe(
      "For one column, in its own units and in place of clusterScale: each component's mean is normal with this mean and sd, and its variance inverse gamma with this shape and scale. {} gives the prior of the paper's section 5.1.",
    ),
  algorithm: z
    .enum(["conditional", "importance"])
    .default("conditional")
    .describe(
      '"conditional" approximates the power posterior at any size. "importance" converges to it, by weighting the standard posterior of a subset of the rows, but few of its draws are effective.',
    ),
  smallestCluster: z
    .number()
    .min(0)
    .max(0.5)
    .default(0.02)
    .describe("A component counts as a cluster when it holds more than this share of the rows."),
  chains: z.int().min(1).max(64).default(4).describe("Chains, which run side by side."),
  iterations: z.int().min(FEWEST_KEPT).max(1_000_000).default(1500).describe("Kept sweeps for each chain."),
  warmup: z
    .int()
    .min(30)
    .max(1_000_000)
    .optional()
    .describe("Sweeps for each chain that are not kept. By default 1,000 to 6,000, growing with alpha."),
});

type Settings = z.output<typeof options>;

/** The prior in the kernel's terms. Its frame is the data's own, or that of the means' prior. */
function priorOf(
  { componentPrior, clusterScale = 1 }: Settings,
  table: NamedTable,
): { frame: Frame } & Pick<SweepInput, "clusterScale" | "extraDegrees" | "isPriorGiven"> {
  const own = dataFrame(table);
  if (!componentPrior) return { frame: own, clusterScale, extraDegrees: 0, isPriorGiven: false };
  const { mean: centre, sd, shape, scale } = componentPrior;
  const frame = { centre: Float64Array.of(centre), factor: Float64Array.of(sd) };
  return { frame, clusterScale: Math.sqrt(2 * scale) / sd, extraDegrees: 2 * shape - 1, isPriorGiven: true };
}

/** Section S7.2.2: the chains run on as many rows as the data are worth, chosen at random. */
function chainsOn(
  scope: Scope,
  table: NamedTable,
  points: Points,
  power: number,
  { algorithm }: Settings,
): Pick<SweepInput, "points" | "power" | "target"> {
  if (algorithm !== "importance" || power === 1) return { points, power, target: null };
  const rows = scope
    .random("subset")
    .permutation(points.count)
    .slice(0, Math.max(1, Math.round(power * points.count)));
  const subset = pointsOf({ ...table, columns: table.columns.map((column) => pick(column, rows)) }, points);
  return { points: subset, power: 1, target: { points, power } };
}

/** A needless component empties by a random walk whose steps shrink with the effective observations. */
function warmupFor(effectiveObservations: number): number {
  return Math.round(clamp(800 + 2 * effectiveObservations, 1000, 6000));
}

function whileWarming(input: SweepInput, states: SweepState[]): Outcome | null {
  const begun = states.filter(({ latest }) => latest.length === FEWEST_KEPT);
  if (begun.length === 0) return null;
  const snapshots = begun.flatMap(({ latest }) => latest);
  const sweeps = snapshots.map((snapshot) => sweepOf(snapshot, input.points));
  const message =
    "The chains were still warming up, when clusters are split on purpose, so there may be far too many. Give the job more time.";
  return {
    ...summarizeMixture(input, sweeps, snapshots, begun.length),
    stopReason: "running",
    warnings: [{ code: "warm-up-unfinished", message }],
  };
}

async function fitMixture(scope: Scope, table: NamedTable, power: number, settings: Settings): Promise<PowerFit> {
  const { components, concentration, smallestCluster, chains, iterations } = settings;
  const { frame, ...prior } = priorOf(settings, table);
  const points = pointsOf(table, frame);
  const warmup = settings.warmup ?? warmupFor(power * points.count);
  const input = {
    ...chainsOn(scope, table, points, power, settings),
    ...prior,
    components,
    concentration,
    smallestCluster,
    warmup,
  };
  const finish = ({ states, outputs }: Chains<SweepState, Sweep[]>, kept: number, stopReason: StopReason): PowerFit => {
    const sweeps = outputs.flatMap((stretches) => stretches.flat().slice(0, kept));
    const snapshots = states.flatMap(({ best }) => best);
    const { details, ...rest } = summarizeMixture(input, sweeps, snapshots, chains);
    return {
      outcome: { ...rest, stopReason, details: { columns: table.names, iterations: kept, warmup, ...details } },
      point: {
        fit: mean(sweeps.map(({ logLikelihood }) => logLikelihood)),
        complexity: mean(sweeps.map(({ clusters }) => clusters.length)),
      },
    };
  };
  const finished = await scope.advance("sweeps", mixtureSweeps, input, {
    states: Array.from({ length: chains }, () => ({ mixture: null, best: [], latest: [] })),
    count: warmup + iterations,
    simulationsEach: 0,
    span: [0, 1],
    partial(sofar) {
      const kept = Math.min(...sofar.outputs.map((stretches) => stretches.flat().length));
      return kept < FEWEST_KEPT ? whileWarming(input, sofar.states) : finish(sofar, kept, "running").outcome;
    },
  });
  return finish(finished, iterations, "completed");
}

function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const table = tableOf(scope.problem, settings.columns);
  const iterations = Math.min(settings.iterations, BRIEF_ITERATIONS);
  const briefly: Settings = { ...settings, algorithm: "conditional", chains: 1, iterations };
  scope.report({ stage: "sampling" });
  return coarsen(scope, settings, {
    observations: table.columns[0].length,
    complexity: "clusters",
    fit: (inner, power, brief) => fitMixture(inner, table, power, brief ? briefly : settings),
  });
}

export const coarsenedMixture: Method = defineMethod({
  name: "coarsened-mixture",
  description:
    "Clusters the rows of the data with a Gaussian mixture that tolerates clusters which are not quite Gaussian. It needs no model, and gives the number of clusters and each row's cluster.",
  reference: COARSENING_PAPER,
  options,
  details: mixtureDetails,
  needs: [],
  model: "none",
  usesSummaries: false,
  prepare(given, submission): Settings {
    const { problem, field } = submission;
    const table = tableOf(problem, given.columns, `${field}.columns`);
    const size = table.columns.length;
    if (size > MOST_COLUMNS)
      throw invalid(
        "data",
        `They have ${counted(size, "column")}, and the most is ${MOST_COLUMNS}. Name fewer in ${field}.columns.`,
      );
    if (size * table.columns[0].length <= MOST_CHECKED) dataFrame(table);
    const draws = given.chains * given.iterations;
    submission.reserve("iterations", { draws, values: 2 * draws * given.components * (1 + 2 * size) });
    if (given.componentPrior) {
      const at = `${field}.componentPrior`;
      if (size > 1) throw invalid(at, `It is for one column, and there are ${size}. Use clusterScale instead.`);
      if (given.clusterScale !== undefined) throw invalid(at, "It replaces clusterScale. Give only one of them.");
      return withCurve(given, field, false);
    }
    return withCurve({ ...given, clusterScale: given.clusterScale ?? (size === 1 ? 0.3 : 1) }, field, false);
  },
  run,
});
