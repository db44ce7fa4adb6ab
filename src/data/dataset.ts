// A table as the service keeps and describes it.
import { z } from "zod";
import type { Issue } from "../platform/errors.js";
import type { ReadOptions } from "./read-options.js";
import type { Reading } from "./read.js";
import { textsIn } from "./sheet.js";
import { rowCount } from "./table.js";

export const datasetHeadSchema = z.object({
  rows: z.int(),
  columns: z.array(
    z.object({
      name: z.string().nullable(),
      first: z.array(z.number().nullable()).describe("Its first few values, to show how the file was read."),
      texts: z.array(z.string()).optional().describe("For a column of text or dates, the first few different ones."),
      problem: z
        .string()
        .optional()
        .describe("Why it is not plain numbers. Gaps can be masked, and text and dates can be covariates."),
    }),
  ),
  notes: z.array(z.string()).describe("What was left out of the file, or assumed of it."),
});

export type DatasetHead = z.output<typeof datasetHeadSchema>;

export interface ReadRequest {
  bytes: Uint8Array;
  options: ReadOptions;
  maxValues: number;
}

/** The body is an encoded `Sheet`. */
export type ReadReply = { id: string; head: DatasetHead; body: Uint8Array } | { issues: readonly Issue[] };

export function describeReading({ sheet, notes }: Reading): DatasetHead {
  const columns = sheet.columns.map((values, j) => {
    const flaw = sheet.flaws?.[j];
    const texts = textsIn(sheet, j)?.slice(0, 3);
    const first = Array.from(values.subarray(0, 3), (value) => (texts || Number.isNaN(value) ? null : value));
    return { name: sheet.names?.[j] ?? null, first, texts, problem: flaw?.message };
  });
  return { rows: rowCount(sheet), columns, notes: [...notes, ...(sheet.cautions ?? [])] };
}
