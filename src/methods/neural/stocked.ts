// What both neural methods do with simulations: start from earlier ones, and keep them all however the job ends.
import type { Observed } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Earlier, keeping, startingFrom } from "../../techniques/learning/kept-simulations.js";
import type { Stock } from "../../techniques/learning/rounds.js";

export function withStock(
  earlier: Earlier | null | undefined,
  outer: Scope,
  body: (scope: Scope, observed: Observed, stock: Stock) => Promise<Outcome>,
): Promise<Outcome> {
  return startingFrom(earlier, outer, (scope, observed) => {
    const stock: Stock = { earlier: earlier?.batches ?? [], made: () => [] };
    const kept = (outcome: Outcome): Outcome =>
      keeping(outcome, scope, observed.names, [...stock.earlier, ...stock.made()]);
    return scope.step("stocked", async (inner) => kept(await body(inner, observed, stock)), {
      span: [0, 1],
      offers: kept,
    });
  });
}
