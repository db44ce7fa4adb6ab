// The parts of a result that the report and the console both show.
import type { JSX } from "preact";
import type { Result } from "../../engine/result-schema.js";
import { byGravity, verdictSentence } from "../../engine/verdict.js";
import { formatEstimate } from "../../platform/estimates.js";
import { counted, formatCount, listed } from "../../platform/phrases.js";
import { seriesColour } from "../plots/frame.js";

const MOST_ROWS = 300;

export function Verdict({ result }: { result: Result }): JSX.Element {
  return (
    <section class={`verdict ${result.verdict}`}>
      <h2>{verdictSentence(result)}</h2>
      {result.warnings.length > 0 && (
        <ul>
          {byGravity(result).map(({ code, severity, message }) => (
            <li>
              <b class={severity}>{severity}</b> {message} <code>{code}</code>
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}

/** A wide table scrolls inside this, which the keyboard can reach. */
export function Scroller({ label, children }: { label: string; children: JSX.Element }): JSX.Element {
  return (
    <div class="scroller" role="region" aria-label={label} tabIndex={0}>
      {children}
    </div>
  );
}

export function Headings({ names }: { names: readonly string[] }): JSX.Element {
  return (
    <thead>
      <tr>
        {names.map((name) => (
          <th scope="col">{name}</th>
        ))}
      </tr>
    </thead>
  );
}

/** A categorical parameter has no mean worth showing. */
function likeliest(probabilities: Record<string, number>): string {
  const ranked = Object.entries(probabilities).sort((a, b) => b[1] - a[1]);
  return listed(
    ranked.map(([value, chance]) => `P(${value}) = ${chance.toFixed(3)}`),
    "and",
    6,
  );
}

export function ParameterTable({ parameters, derived = [] }: Pick<Result, "parameters" | "derived">): JSX.Element {
  const hasChains = parameters.some(({ rhat }) => rhat !== undefined);
  return (
    <Scroller label="Parameters">
      <table class="numbers">
        {parameters.length > MOST_ROWS && (
          <caption>
            The first {MOST_ROWS} of {counted(parameters.length, "parameter")}.
          </caption>
        )}
        <Headings
          names={[
            "Parameter",
            "Mean",
            "SD",
            "2.5%",
            "Median",
            "97.5%",
            "Effective draws",
            ...(hasChains ? ["R-hat"] : []),
          ]}
        />
        <tbody>
          {[...parameters.slice(0, MOST_ROWS), ...derived].map(
            ({ name, mean, sd, quantiles, probabilities, ess, rhat }, j, all) => (
              <tr>
                <th scope="row">
                  {name} {j >= all.length - derived.length && <span class="muted">derived</span>}
                </th>
                {probabilities ? (
                  <td colSpan={5}>{likeliest(probabilities)}</td>
                ) : (
                  [mean, sd, quantiles["0.025"], quantiles["0.5"], quantiles["0.975"]].map((value) => (
                    <td>{formatEstimate(value, sd)}</td>
                  ))
                )}
                <td>{formatCount(ess)}</td>
                {hasChains && <td>{rhat?.toFixed(3) ?? "–"}</td>}
              </tr>
            ),
          )}
        </tbody>
      </table>
    </Scroller>
  );
}

/** The names of a plot's series in the order of their colours, and of its dashed line. */
export function Legend({ names, dashed }: { names: readonly string[]; dashed?: string | undefined }): JSX.Element {
  const key = (name: string, stroke: string, dashes?: string): JSX.Element => (
    <span>
      <svg width="18" height="8" aria-hidden="true">
        <line x2="18" y1="4" y2="4" stroke={stroke} stroke-width={dashes ? 1.5 : 3} stroke-dasharray={dashes} />
      </svg>
      {name}
    </span>
  );
  return (
    <p class="legend">
      {names.map((name, i) => key(name, seriesColour(i)))}
      {dashed && key(dashed, "var(--muted)", "4 3")}
    </p>
  );
}
