import type { JSX } from "preact";
import { useContext } from "preact/hooks";
import { type Client, type Result, type Status, isFinished, unwrap } from "../../client/index.js";
import { isPrediction } from "../../engine/verdict.js";
import { formatDuration } from "../../platform/estimates.js";
import { counted, formatCount } from "../../platform/phrases.js";
import type { Marginal } from "../marginals.js";
import type { PanelSet } from "../panels/panel.js";
import { PanelSection } from "../parts/panels.js";
import { Legend, ParameterTable, Verdict } from "../parts/summary.js";
import { Drawn, Labels, Marginals, Problem, State, titleOf } from "./controls.js";
import { PredictionForm } from "./prediction-form.js";
import { BASE, SessionContext, useActions, useLoaded } from "./session.js";

export interface JobView {
  status: Status;
  posterior?: { result: Result; marginals: Marginal[]; sets: PanelSet[] };
}

export async function loadJob(client: Client, id: string): Promise<JobView> {
  const status = await client.status(id);
  if (!status.hasResult) return { status };
  const params = { path: { id }, query: { partial: "true" as const } };
  const [result, { marginals }, { sets }] = await Promise.all([
    unwrap(client.api.GET("/v1/jobs/{id}/result", { params })),
    unwrap(client.api.GET("/v1/jobs/{id}/marginals", { params })),
    isFinished(status) ? unwrap(client.api.GET("/v1/jobs/{id}/panels", { params })) : { sets: [] },
  ]);
  return { status, posterior: { result, marginals, sets } };
}

function progressText(status: Status): string {
  const { stage, simulations, rate, seconds, secondsLeft } = status.progress;
  const live = [
    stage,
    rate ? `${formatCount(rate)} a second` : null,
    secondsLeft === null ? null : `about ${formatDuration(secondsLeft)} left`,
  ];
  return [
    simulations > 0 && counted(simulations, "simulation"),
    ...(isFinished(status) ? [formatDuration(seconds)] : live),
    `seed ${status.seed}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function save(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function JobActions({ status, posterior }: JobView): JSX.Element {
  const { id, hasResult } = status;
  const { isBusy, problem, run } = useActions();
  const { key } = useContext(SessionContext);
  const action = (label: string, act: (client: Client) => Promise<unknown>): JSX.Element => (
    <button key={label} disabled={isBusy} onClick={() => run(act)}>
      {label}
    </button>
  );
  const remove = async (client: Client): Promise<void> => {
    if (!confirm("Delete this job and its result for good?")) return;
    await client.delete(id);
    location.hash = "#/";
  };
  // A link cannot carry a key, so with one the report is saved as a file.
  const report = key ? (
    action("Report", async (client) => save(`${id}.html`, await client.report(id)))
  ) : (
    <a class="button" href={`${BASE}v1/jobs/${id}/report`}>
      Report
    </a>
  );
  return (
    <>
      <div class="bar">
        <h1>{titleOf(status)}</h1>
        {isFinished(status) &&
          hasResult && [report, action("Draws", async (client) => save(`${id}.csv`, await client.draws(id)))]}
        {isFinished(status) &&
          posterior?.result.details.keptSimulations !== undefined &&
          action("Simulations", async (client) => save(`${id}-simulations.csv`, await client.simulations(id)))}
        {isFinished(status) ? action("Delete", remove) : action("Cancel", (client) => client.cancel(id))}
      </div>
      <Problem text={problem} />
    </>
  );
}

export function JobPage({ id }: { id: string }): JSX.Element {
  const { value, problem } = useLoaded(
    id,
    (client) => loadJob(client, id),
    ({ status }) => !isFinished(status),
  );
  if (!value) return <Problem text={problem} />;
  const { status, posterior } = value;
  const drawsName = posterior && isPrediction(posterior.result) ? "Draws used" : "Posterior";
  return (
    <>
      <JobActions {...value} />
      <p>
        <span role="status">
          <State status={status} />
        </span>
        <span class="muted"> · {progressText(status)}</span> <Labels status={status} />
      </p>
      {!isFinished(status) && <progress aria-label="Progress" value={status.progress.fraction} />}
      <Problem text={problem ?? status.error?.message ?? status.notice} />
      {posterior && (
        <>
          {isFinished(status) && <Verdict result={posterior.result} />}
          {posterior.sets.map((set) => (
            <PanelSection set={set} Plot={Drawn} />
          ))}
          {isFinished(status) && !isPrediction(posterior.result) && (
            <PredictionForm id={id} result={posterior.result} />
          )}
          <h2>{isFinished(status) ? drawsName : `${drawsName} so far`}</h2>
          <Legend names={[drawsName]} dashed={posterior.marginals.some(({ prior }) => prior) ? "Prior" : undefined} />
          <Marginals jobs={[posterior.marginals]} />
          <h2>Parameters</h2>
          <ParameterTable {...posterior.result} />
        </>
      )}
    </>
  );
}
