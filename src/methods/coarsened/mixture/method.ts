import { z } from "zod";
import { type Method, defineMethod } from "../../../method-runtime/method.js";
import type { Outcome, StopReason } from "../../../method-runtime/outcome.js";
import type { Chains, Scope } from "../../../method-runtime/scope.js";
import { invalid } from "../../../platform/errors.js";
import { counted } from "../../../platform/phrases.js";
import { FEWEST_KEPT } from "../../../samplers/chain-sampling.js";
import { clamp } from "../../../stats/numerics/special.js";
import { mean } from "../../../stats/samples/describe.js";
import { alphaOptions } from "../alpha.js";
import { COARSENING_PAPER, type PowerFit, coarsen, withCurve } from "../coarsen.js";
import { mixtureDetails } from "../details.js";
import { tableOf } from "../table.js";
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

type Settings = z.output<typeof options> & { clusterScale: number };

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

async function fitMixture(
  scope: Scope,
  points: Points,
  power: number,
  settings: Settings,
  names: string[],
): Promise<PowerFit> {
  const { components, concentration, clusterScale, smallestCluster, chains, iterations } = settings;
  const warmup = settings.warmup ?? warmupFor(power * points.count);
  const input = { points, power, components, concentration, clusterScale, smallestCluster, warmup };
  const finish = ({ states, outputs }: Chains<SweepState, Sweep[]>, kept: number, stopReason: StopReason): PowerFit => {
    const sweeps = outputs.flatMap((stretches) => stretches.flat().slice(0, kept));
    const snapshots = states.flatMap(({ best }) => best);
    const { details, ...rest } = summarizeMixture(input, sweeps, snapshots, chains);
    return {
      outcome: { ...rest, stopReason, details: { columns: names, iterations: kept, warmup, ...details } },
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
  const points = pointsOf(table, dataFrame(table));
  const briefly = { ...settings, chains: 1, iterations: Math.min(settings.iterations, BRIEF_ITERATIONS) };
  scope.report({ stage: "sampling" });
  return coarsen(scope, settings, {
    observations: points.count,
    complexity: "clusters",
    fit: (inner, power, brief) => fitMixture(inner, points, power, brief ? briefly : settings, table.names),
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
    return withCurve({ ...given, clusterScale: given.clusterScale ?? (size === 1 ? 0.3 : 1) }, field, false);
  },
  run,
});
