import { z } from "zod";
import { DATE_ORDERS } from "./date-text.js";

export const DELIMITERS = ["tab", "semicolon", "pipe", "comma", "space", "none"] as const;

/** For a file that cannot be read rightly without a word from its owner. Each is detected by default. */
export const readOptionsSchema = z.strictObject({
  header: z.coerce.number().int().min(0).optional().describe("The row that holds the names, or 0 if none does."),
  delimiter: z.enum(DELIMITERS).optional().describe("What separates the cells of a text file."),
  decimal: z.enum(["point", "comma"]).optional().describe("The decimal mark."),
  dateOrder: z.enum(DATE_ORDERS).optional().describe("How to read dates such as 03/04/2024. A job may say so too."),
  encoding: z.string().max(40).optional().describe("The code page of a file that is not Unicode."),
  sheet: z.string().max(200).optional().describe("The name of a workbook's sheet."),
});

export type ReadOptions = z.output<typeof readOptionsSchema>;
