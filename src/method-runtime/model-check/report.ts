import { z } from "zod";

/** The name of a check among jobs. It is no method: its draws are from the prior. */
export const MODEL_CHECK = "model-check";

const findingSchema = z.object({
  severity: z.enum(["error", "warning"]),
  code: z.string(),
  message: z.string(),
});

export const checkReportSchema = z
  .object({
    ok: z.boolean().describe("Whether no finding is an error."),
    findings: z.array(findingSchema),
    simulations: z.object({ total: z.int(), failed: z.int() }),
    shape: z.object({ fewestRows: z.int(), mostRows: z.int(), columns: z.array(z.string()) }).nullable(),
    secondsPerSimulation: z.number().nullable().describe("With its summaries, and without start-up."),
    summaries: z
      .array(
        z.object({
          name: z.string(),
          min: z.number(),
          median: z.number(),
          max: z.number(),
          observed: z.number().nullable(),
        }),
      )
      .describe("The first hundred, over simulations from the prior."),
  })
  .meta({ id: "ModelCheck" });

export type CheckReport = z.output<typeof checkReportSchema>;
export type Finding = z.output<typeof findingSchema>;

export function reportOf(findings: Finding[], measured: Partial<CheckReport> = {}): CheckReport {
  const ok = findings.every(({ severity }) => severity !== "error");
  const simulations = { total: 0, failed: 0 };
  return { ok, findings, simulations, shape: null, secondsPerSimulation: null, summaries: [], ...measured };
}
