// The entry of the API's thread for reports and histograms.
import type { StoredDraws } from "../src/engine/messages.js";
import { parseResult } from "../src/engine/verdict.js";
import { decode } from "../src/platform/codec.js";
import { type Marginal, marginalsOf } from "../src/web/marginals.js";
import type { Stored } from "../src/web/renderer.js";
import type { Report } from "../src/web/report/page.js";

export function marginals({ result, draws }: Stored): Marginal[] {
  return marginalsOf(decode(draws) as StoredDraws, parseResult(result).parameters);
}

export async function report({ result, draws }: Stored): Promise<Report> {
  const { buildReport } = await import("../src/web/report/page.js");
  return buildReport(parseResult(result), decode(draws) as StoredDraws);
}

export default report;
