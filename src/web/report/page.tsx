import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { JSX } from "preact";
import { renderToString } from "preact-render-to-string";
import type { StoredDraws } from "../../engine/messages.js";
import type { Result } from "../../engine/result-schema.js";
import { isPrediction } from "../../engine/verdict.js";
import { METHODS } from "../../methods/registry.js";
import { compactJson } from "../../platform/json-text.js";
import { packagePath } from "../../platform/package.js";
import { counted } from "../../platform/phrases.js";
import { panelSetsOf } from "../panels/index.js";
import { PanelSection } from "../parts/panels.js";
import { ParameterTable, Verdict } from "../parts/summary.js";
import { DetailSection } from "./details.js";
import { MarginalSection, PairSection, TraceSection } from "./draw-sections.js";
import { Svg } from "./figure.js";

export interface Report {
  html: string;
  /** The content security policy, which the page also states itself. */
  policy: string;
}

const MOST_JOB_BYTES = 300_000;

function JobSection({ result: { method, provenance } }: { result: Result }): JSX.Element {
  const { data, ...rest } = provenance.job;
  const isWhole = JSON.stringify(data ?? null).length < MOST_JOB_BYTES;
  const lacksData =
    !isWhole || ["data", "dataset", "observedSummaries", "job"].every((field) => provenance.job[field] === undefined);
  const reference = METHODS.find(({ name }) => name === method)?.reference;
  return (
    <section>
      <h2>Repeat and cite</h2>
      <p>
        This job{lacksData && ", given the same data,"} gives the same draws on Posterity {provenance.version}
        {provenance.model && (
          <>
            {" "}
            with model <code>{provenance.model.hash}</code>
          </>
        )}
        .
      </p>
      <pre tabIndex={0}>{compactJson({ ...rest, data: isWhole ? data : undefined })}</pre>
      {reference && <p>Cite {reference}.</p>}
    </section>
  );
}

function Body({ title, result, draws }: { title: string; result: Result; draws: StoredDraws }): JSX.Element {
  const { simulations, stopReason, seed, parameters } = result;
  const facts = [
    counted(result.draws.count, result.draws.weighted ? "weighted draw" : "draw"),
    simulations.total > 0 && counted(simulations.total, "simulation"),
    stopReason.replaceAll("-", " "),
    `seed ${seed}`,
  ];
  const { set = {}, config = {} } = (isPrediction(result) ? result.provenance.job : {}) as Record<string, object>;
  const changes = [...Object.entries(set), ...Object.entries(config)].map(
    ([name, value]) => `${name} = ${typeof value === "string" ? value : JSON.stringify(value)}`,
  );
  return (
    <main>
      <h1>{title}</h1>
      <p class="muted">{facts.filter(Boolean).join(" · ")}</p>
      {changes.length > 0 && <p>With {changes.join(", ")}.</p>}
      <Verdict result={result} />
      {panelSetsOf(draws.overlay).map((set) => (
        <PanelSection set={set} Plot={Svg} />
      ))}
      <h2>Parameters</h2>
      <ParameterTable {...result} />
      <MarginalSection draws={draws} result={result} />
      {!isPrediction(result) && <PairSection draws={draws} parameters={parameters} />}
      <TraceSection draws={draws} parameters={parameters} />
      <DetailSection result={result} />
      <JobSection result={result} />
    </main>
  );
}

/** One page with no script and no outside reference. */
export function buildReport(result: Result, draws: StoredDraws): Report {
  const styles = readFileSync(packagePath("dist", "web", "report.css"), "utf8");
  const policy = `default-src 'none'; style-src 'sha256-${createHash("sha256").update(styles).digest("base64")}'; img-src data:; base-uri 'none'; form-action 'none'`;
  const { model } = result.provenance;
  const title = isPrediction(result)
    ? `Predictions of ${model?.name ?? "a fit"}`
    : model
      ? `${model.name} by ${result.method}`
      : result.method;
  const page = (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content={policy} />
        <title>{title}</title>
        <link rel="icon" href="data:," />
        <style dangerouslySetInnerHTML={{ __html: styles }} />
      </head>
      <body>
        <Body title={title} result={result} draws={draws} />
      </body>
    </html>
  );
  return { html: `<!doctype html>${renderToString(page)}`, policy };
}
