// The numbers behind the plots of data against simulations. The report draws them, and so does the console.
import { z } from "zod";

const point = z.array(z.number()).describe("x and y.");
const band = z
  .array(z.array(z.number()))
  .describe("Each x, then the outer low, lower quartile, median, upper quartile and outer high.");

const panelSchema = z.object({
  title: z.string(),
  kind: z.enum(["bands", "intervals", "densities"]),
  x: z.object({
    label: z.string(),
    domain: point.optional(),
    levels: z.array(z.string()).optional().describe("What 0, 1 and so on stand for."),
    origin: z.number().optional().describe("Set for days since this time, in milliseconds since 1970."),
  }),
  y: z.object({ label: z.string(), domain: point.optional() }),
  isSeries: z.boolean().describe("Whether the points follow one another in time."),
  band,
  curve: band.describe("The same without the declared noise."),
  baseline: z.array(point).describe("The median with nothing changed."),
  observed: z.array(point),
  lines: z.array(z.array(point)).describe("The densities of single simulations."),
  rug: z.array(z.number()).describe("Observed values, where they are few."),
});

export const panelSetSchema = z.object({
  title: z.string(),
  note: z.string().describe("How to read them."),
  level: z.number().describe("The share of simulations between the outer ends of a band."),
  panels: z.array(panelSchema),
});

export type Panel = z.output<typeof panelSchema>;
export type PanelSet = z.output<typeof panelSetSchema>;

export function panelOf(given: Pick<Panel, "title" | "kind" | "x" | "y"> & Partial<Panel>): Panel {
  return { isSeries: false, band: [], curve: [], baseline: [], observed: [], lines: [], rug: [], ...given };
}
