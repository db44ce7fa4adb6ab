// A job's data and simulations as sets of panels.
import type { Layout, Overlay } from "../../data/overlay.js";
import { differencesOf } from "../../engine/result-bands.js";
import { counted, formatCount } from "../../platform/phrases.js";
import { successes } from "../../samplers/predictive.js";
import { MOST_PANELS, levelFor, panelOfRow, panelsAgainstPredictions, panelsAlong } from "./bands.js";
import { distributionPanel } from "./distributions.js";
import { type Form, formOf } from "./form.js";
import type { Panel, PanelSet } from "./panel.js";

const MOST_COLUMNS = 8;

function panelsOf(overlay: Overlay, form: Form, level: number): Panel[] {
  const { columns, observed, simulated } = overlay;
  if (columns.length > 1 && [observed, simulated].every((layout) => (layout?.rows.length ?? 1) === 1))
    return panelOfRow(overlay, level);
  return columns.slice(0, MOST_COLUMNS).flatMap((_, j) => {
    if (form.kind === "independent") return distributionPanel(overlay, j, level);
    return form.kind === "along" ? panelsAlong(overlay, j, form, level) : panelsAgainstPredictions(overlay, j, level);
  });
}

function noteOn({ columns, observed, simulated, predictedFrom }: Overlay, panels: readonly Panel[]): string {
  const count = simulated ? successes(simulated.values).length : 0;
  const source = `from the ${predictedFrom ?? "posterior"}`;
  const lines = panels.at(0)?.lines.length ?? 0;
  return [
    !simulated && "The job simulated nothing from its posterior. Ask for a prediction to set one beside the data.",
    lines > 0 && `Each thin line is one of ${counted(lines, "data set")} simulated ${source}.`,
    simulated && lines === 0 && `The ranges are of ${counted(count, "simulation")} ${source}.`,
    observed &&
      observed.total > observed.rows.length &&
      `Only ${formatCount(observed.rows.length)} of the ${counted(observed.total, "row")} are shown.`,
    (panels.length >= MOST_PANELS || (columns.length > MOST_COLUMNS && panels.length > 1)) &&
      "These are the first panels only.",
  ]
    .filter(Boolean)
    .join(" ");
}

export function panelSetsOf(overlay: Overlay | undefined): PanelSet[] {
  if (!overlay) return [];
  const { observed, simulated, predictedFrom } = overlay;
  // The data's own rows say best which covariate is the axis, unless only the new ones vary.
  const varies = observed?.covariates.some(({ values }) => values.some((value) => value !== values[0]));
  const form = formOf(overlay, ((varies ? observed : simulated) ?? observed) as Layout);
  const level = levelFor(simulated ? successes(simulated.values).length : 0);
  const panels = panelsOf(overlay, form, level).slice(0, MOST_PANELS);
  const title = predictedFrom
    ? `Predictions from the ${predictedFrom}`
    : simulated
      ? "The data and the fit"
      : "The data";
  const sets = [{ title, note: noteOn(overlay, panels), level, panels }];
  if (!simulated?.baseline) return sets;
  const { rows, covariates } = simulated;
  const changes = { rows, covariates, values: differencesOf(simulated.values, simulated.baseline) };
  const byRow = form.kind === "independent" ? { kind: "against-predictions" as const } : form;
  const effects = panelsOf({ ...overlay, observed: null, simulated: changes }, byRow, level).map((panel) => ({
    ...panel,
    y: { ...panel.y, label: `Change in ${panel.y.label}` },
    baseline: panel.band.map(([x]) => [x, 0]),
  }));
  const note = "Each simulation less its baseline, which has the same draw and the same random numbers.";
  return [...sets, { title: "The effect of the change", note, level, panels: effects.slice(0, MOST_PANELS) }];
}
