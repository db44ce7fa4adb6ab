// The entry of the API's thread for reports and histograms.
import type { StoredDraws } from "../src/engine/messages.js";
import { parseResult } from "../src/engine/verdict.js";
import { decode } from "../src/platform/codec.js";
import { type Marginal, marginalsOf, summariesOf } from "../src/web/marginals.js";
import { panelSetsOf } from "../src/web/panels/index.js";
import type { PanelSet } from "../src/web/panels/panel.js";
import type { Stored } from "../src/web/renderer.js";
import type { Report } from "../src/web/report/page.js";

export function marginals({ result, draws }: Stored): Marginal[] {
  return marginalsOf(decode(draws) as StoredDraws, summariesOf(parseResult(result)));
}

export function panels({ draws }: Stored): PanelSet[] {
  return panelSetsOf((decode(draws) as StoredDraws).overlay);
}

export async function report({ result, draws }: Stored): Promise<Report> {
  const { buildReport } = await import("../src/web/report/page.js");
  return buildReport(parseResult(result), decode(draws) as StoredDraws);
}

export default report;
