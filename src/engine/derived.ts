// Values derived from the parameters. They become further columns of the draws.
import { z } from "zod";
import { namedTrajectories } from "../data/overlay.js";
import type { Outcome } from "../method-runtime/outcome.js";
import { InvalidInput, type Warning, invalid } from "../platform/errors.js";
import { counted, formatCount, quoted } from "../platform/phrases.js";
import { identifierSchema } from "../platform/validation.js";
import { asRows } from "../stats/numerics/rows.js";
import { parseExpression } from "../stats/priors/constraints.js";
import { type NamedRows, constantsOf, evaluate } from "../techniques/prediction/expressions.js";
import { PREDICT } from "../techniques/prediction/predict.js";
import type { Plan } from "./plan.js";

const MOST_DERIVED = 100;
/** The square of anything larger is not finite, so it would have no sd. */
const LARGEST = 1e150;

export const derivedSchema = z
  .record(identifierSchema, z.string().min(1).max(500))
  .refine((derived) => Object.keys(derived).length <= MOST_DERIVED, `Give at most ${MOST_DERIVED}.`)
  .describe('Expressions of the parameters, such as { "R0": "beta / gamma" }, summarised and exported as they are.');

export type Derived = z.output<typeof derivedSchema>;

/** `known` are the names that an expression may use, or null where only the method will tell. */
export function checkDerived(derived: Derived = {}, known: readonly string[] | null): void {
  const names = [...(known ?? [])];
  for (const [name, text] of Object.entries(derived)) {
    const field = `derived.${name}`;
    if (["weight", "chain", ...names].some((taken) => taken === name || taken.startsWith(`${name}[`)))
      throw invalid(field, `The draws already have a column ${quoted(name)}. Choose another name.`);
    parseExpression(text, known ? names : (text.match(/\p{L}[\p{L}\p{N}_]*(\[[^\]]*\])?/gu) ?? []), field);
    names.push(name);
  }
}

/** A value that is not finite becomes NaN. An expression that fails costs the job only a warning. */
export function deriveColumns(
  { derived = {}, problem, method }: Plan,
  { draws, trajectories }: Outcome,
): { columns: Map<string, Float64Array>; warnings: Warning[] } {
  const columns = new Map<string, Float64Array>();
  const warnings: Warning[] = [];
  if (Object.keys(derived).length === 0) return { columns, warnings };
  const simulated = method.name === PREDICT && trajectories ? trajectories : null;
  const tables: NamedRows[] = [draws, ...(simulated ? namedTrajectories(problem.model?.columns ?? [], simulated) : [])];
  const constants = constantsOf(problem.prior);
  for (const [name, text] of Object.entries(derived)) {
    const warn = (cause: string): void => {
      warnings.push({ code: "derived-undefined", message: `The derived value ${name} ${cause}` });
    };
    try {
      checkDerived({ [name]: "0" }, draws.names);
      const values = evaluate(text, tables, constants, "").map((value) => (Math.abs(value) < LARGEST ? value : NaN));
      const lacking = values.filter(Number.isNaN).length;
      tables.push({ names: [name], rows: asRows(values, 1) });
      if (lacking < values.length) columns.set(name, values);
      if (lacking === values.length) warn("is not a finite number at any draw, and is left out. Mend its expression.");
      else if (lacking > 0)
        warn(
          `is not a finite number at ${formatCount(lacking)} of ${counted(values.length, "draw")}, and its summary is of the rest. Look for a failed simulation, a division by zero, or the log or root of a negative number.`,
        );
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
      warn(`is left out. ${error.issues[0].message}`);
    }
  }
  return { columns, warnings };
}
