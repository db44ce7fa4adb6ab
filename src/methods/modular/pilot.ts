// One full run of the second module, at a central imputation. It shows whether the chains agree and how fast they mix,
// which the short runs that follow could not.
import type { Scope } from "../../method-runtime/scope.js";
import type { Warning } from "../../platform/errors.js";
import { effectiveSizes, innerWarnings } from "../../samplers/chain-checks.js";
import { type ExactSettings, hasWholeNumbers, sampleExact } from "../../samplers/exact-posterior.js";
import { type ExactStart, findStart } from "../../samplers/exact-start.js";
import type { Rows } from "../../stats/numerics/rows.js";
import type { Side } from "./sides.js";

export interface Pilot {
  start: ExactStart | null;
  thetas: Rows;
  /** Effective draws for each draw, for the slowest parameter. */
  efficiency: number;
  warnings: Warning[];
}

/** The scope's problem is the second module's. */
export function measureMixing(outer: Scope, settings: Partial<ExactSettings>, { modules }: Side): Promise<Pilot> {
  return outer.step(
    "pilot",
    async (scope) => {
      const start = hasWholeNumbers(scope.prior) ? null : await findStart(scope, { modules }, settings.chains ?? 4);
      const outcome = await sampleExact(
        scope,
        { ...settings, iterations: undefined, warmup: undefined },
        { modules },
        start ?? undefined,
      );
      const { rows } = outcome.draws;
      return {
        start,
        thetas: rows,
        efficiency: Math.min(1, Math.min(...effectiveSizes(outcome.draws)) / rows.count),
        warnings: innerWarnings(outcome, "After the cut"),
      };
    },
    { offers: "drop" },
  );
}
