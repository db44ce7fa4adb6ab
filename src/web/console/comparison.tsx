import type { JSX } from "preact";
import { isFinished } from "../../client/index.js";
import { Legend, ParameterTable, Verdict } from "../parts/summary.js";
import { Labels, Marginals, Problem, titleOf } from "./controls.js";
import { loadJob } from "./job-page.js";
import { useLoaded } from "./session.js";

export function Comparison({ ids }: { ids: string[] }): JSX.Element {
  const { value: jobs = [], problem } = useLoaded(
    ids.join(),
    (client) => Promise.all(ids.map((id) => loadJob(client, id))),
    (views) => views.some(({ status }) => !isFinished(status)),
  );
  const names = jobs.map(({ status }, i) => `${"AB"[i]}: ${titleOf(status)}`);
  return (
    <>
      <h1>Two jobs compared</h1>
      <Problem text={problem} />
      <Legend names={names} />
      <Marginals jobs={jobs.map(({ posterior }) => posterior?.marginals ?? [])} />
      {jobs.map(({ status, posterior }, i) => (
        <section>
          <h2>
            <a href={`#/jobs/${status.id}`}>{names[i]}</a> <Labels status={status} />
          </h2>
          {posterior && posterior.result.warnings.length > 0 && <Verdict result={posterior.result} />}
          {posterior ? <ParameterTable {...posterior.result} /> : <p>It has no result.</p>}
        </section>
      ))}
    </>
  );
}
