import { WARNINGS, type WarningCode } from "../platform/codes/catalogue.js";
import type { Severity } from "../platform/codes/entry.js";
import type { Result } from "./result-schema.js";

const VERDICT_SENTENCES: Record<Result["verdict"], string> = {
  sound: "No check found a fault in this posterior.",
  caution: "Read this before you use the posterior.",
  unreliable: "Do not rely on this posterior yet.",
};

export function isPrediction({ method }: Pick<Result, "method">): boolean {
  return method === "predict";
}

export function verdictSentence(result: Pick<Result, "method" | "warnings">): string {
  return VERDICT_SENTENCES[judge(result.warnings).verdict].replace(
    "posterior",
    isPrediction(result) ? "prediction" : "posterior",
  );
}

/** Gives each warning its severity, and the verdict of the worst. A code from a later release counts as a caution. */
export function judge(
  raised: readonly { code: string; message: string; severity?: Severity }[],
): Pick<Result, "verdict" | "warnings"> {
  const warnings = raised.map(({ code, message, severity }) => ({
    code,
    severity: severity ?? (code in WARNINGS ? WARNINGS[code as WarningCode].severity : "caution"),
    message,
  }));
  const has = (level: Severity): boolean => warnings.some(({ severity }) => severity === level);
  return { verdict: has("grave") ? "unreliable" : has("caution") ? "caution" : "sound", warnings };
}

/** A result from its stored JSON. Those of version 0.1.0 have no verdict and no severities. */
export function parseResult(json: string): Result {
  const result = JSON.parse(json) as Result;
  return { ...result, ...judge(result.warnings) };
}

/** The gravest first, and otherwise in the order given. */
export function byGravity({ warnings }: Pick<Result, "warnings">): Result["warnings"] {
  return ["grave", "caution", "note"].flatMap((level) => warnings.filter(({ severity }) => severity === level));
}
