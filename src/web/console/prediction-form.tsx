import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Prediction, Result } from "../../client/index.js";
import { assignedTexts, assignedValues } from "../../platform/assignments.js";
import { Field, Problem, TextArea, parsed } from "./controls.js";
import { useActions } from "./session.js";

function linesOf(text: string): string[] {
  return text.split("\n").filter((line) => line.trim() !== "");
}

export function PredictionForm({ id, result }: { id: string; result: Result }): JSX.Element {
  const [texts, setTexts] = useState({ rows: "", set: "", config: "", derived: "", covariates: "" });
  const { isBusy, problem, run } = useActions();
  const [{ name }] = result.parameters;
  const area = (key: keyof typeof texts): JSX.Element => (
    <TextArea rows={2} value={texts[key]} onChange={(text) => setTexts({ ...texts, [key]: text })} />
  );
  const submit = (event: Event): void => {
    event.preventDefault();
    run(async (client) => {
      const { rows, set, config, derived, covariates } = texts;
      const request: Prediction = {
        ...(rows !== "" && { rows: Number(rows) }),
        ...(set.trim() && { set: assignedValues<number>("Set parameters", linesOf(set)), baseline: true }),
        ...(config.trim() && { config: assignedValues("Settings", linesOf(config)), baseline: true }),
        ...(derived.trim() && { derived: assignedTexts("Derived values", linesOf(derived)) }),
        ...(covariates.trim() && { covariates: parsed<Record<string, number[]>>("list of covariates", covariates) }),
      };
      location.hash = `#/jobs/${(await client.submitPrediction(id, request)).id}`;
    });
  };
  return (
    <details>
      <summary>Predict, try a change, or derive a value</summary>
      <form onSubmit={submit}>
        <div class="fields">
          <Field label="Rows" hint="In all, the data's own included. More give a forecast.">
            <input
              type="number"
              min={1}
              value={texts.rows}
              onInput={({ currentTarget }) => setTexts({ ...texts, rows: currentTarget.value })}
            />
          </Field>
          <Field label="New covariates" hint='As JSON: { "x": [1, 2, 3] }'>
            {area("covariates")}
          </Field>
          <Field label="Derived values" hint={`One to a line: twice = 2 * ${name}`}>
            {area("derived")}
          </Field>
          <Field label="Set parameters" hint={`One to a line: ${name} = 0.5 * ${name}`}>
            {area("set")}
          </Field>
          <Field label="Change the model's settings" hint="One to a line: name = value">
            {area("config")}
          </Field>
        </div>
        <Problem text={problem} />
        <button class="primary" disabled={isBusy}>
          Predict
        </button>
      </form>
    </details>
  );
}
