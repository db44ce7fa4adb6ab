import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Client, type Job, unwrap } from "../../client/index.js";
import { compactJson } from "../../platform/json-text.js";
import { counted } from "../../platform/phrases.js";
import { Field, FilePicker, Problem, TextArea, parsed } from "./controls.js";
import { useActions, useLoaded } from "./session.js";

const FIRST_EXAMPLE = "normal";
const DATA_HINT = "CSV, TSV, JSON or xlsx, in place of the example's.";

function modelName({ model }: Job): string | undefined {
  return typeof model === "object" ? model.name : model;
}

function withModel(text: string, name: string): string {
  const job = parsed<Job>("job", text);
  return compactJson({ ...job, model: typeof job.model === "object" ? { ...job.model, name } : name });
}

/** A model's manifest and source, which start as a copy of the example's. */
function ModelUpload({ example, onUploaded }: { example: string; onUploaded: (name: string) => void }): JSX.Element {
  const { value: start } = useLoaded(example, async ({ api }) => {
    const {
      id: _id,
      source = "",
      ...manifest
    } = await unwrap(api.GET("/v1/models/{name}", { params: { path: { name: example } } }));
    return { manifest: compactJson({ ...manifest, name: `my-${manifest.name}` }), source };
  });
  const [edits, setEdits] = useState<{ manifest?: string; source?: string }>({});
  const [uploaded, setUploaded] = useState("");
  const { isBusy, problem, run } = useActions();
  const { manifest = "", source = "" } = { ...start, ...edits };
  const upload = async ({ api }: Client): Promise<void> => {
    const { name } = await unwrap(
      api.POST("/v1/models", { body: { ...parsed<{ name: string; parameters: [] }>("manifest", manifest), source } }),
    );
    onUploaded(name);
    setUploaded(`Compiled. The job now uses ${name}.`);
  };
  const read = (file: File): void =>
    run(async () => setEdits({ ...edits, [file.name.endsWith(".json") ? "manifest" : "source"]: await file.text() }));
  return (
    <details>
      <summary>Use your own model</summary>
      <div class="fields">
        <Field label="Manifest">
          <TextArea rows={14} value={manifest} onChange={(text) => setEdits({ ...edits, manifest: text })} />
        </Field>
        <Field label="AssemblyScript source">
          <TextArea rows={14} value={source} onChange={(text) => setEdits({ ...edits, source: text })} />
        </Field>
      </div>
      <Field label="Or read either from a file">
        <FilePicker onPick={read} />
      </Field>
      <Problem text={problem} />
      <div class="bar">
        <button type="button" disabled={isBusy} onClick={() => run(upload)}>
          Upload the model
        </button>
        <span class="muted" role="status">
          {isBusy ? "Compiling…" : uploaded}
        </span>
      </div>
    </details>
  );
}

export function JobForm(): JSX.Element {
  const { value: examples = [], problem: unloaded } = useLoaded(
    "",
    async ({ api }) => (await unwrap(api.GET("/v1/examples"))).examples,
  );
  const [exampleName, setExampleName] = useState(FIRST_EXAMPLE);
  const [edited, setEdited] = useState<string>();
  const [dataNote, setDataNote] = useState(DATA_HINT);
  const [label, setLabel] = useState("");
  const { isBusy, problem, run } = useActions();
  const example = examples.find(({ name }) => name === exampleName)?.job as Job | undefined;
  const text = edited ?? (example ? compactJson(example) : "");

  const takeFile = (file: File): void =>
    run(async (client) => {
      const {
        data: _data,
        observedSummaries: _summaries,
        observations: _observations,
        ...rest
      } = parsed<Job>("job", text);
      const dataset = await client.uploadDataset(file);
      setEdited(compactJson({ ...rest, dataset: dataset.id }));
      setDataNote([`Read ${counted(dataset.rows, "row")}.`, ...dataset.notes].join(" "));
    });
  const submit = (event: Event): void => {
    event.preventDefault();
    run(async (client) => {
      const job = parsed<Job>("job", text);
      const { id } = await client.submit(label ? { ...job, labels: [...(job.labels ?? []), label] } : job);
      location.hash = `#/jobs/${id}`;
    });
  };
  const checkPrior = (): void =>
    run(async (client) => {
      const { id } = await client.submitPrediction(parsed<Job>("job", text), { labels: label ? [label] : [] });
      location.hash = `#/jobs/${id}`;
    });
  const choose = (name: string): void => {
    setExampleName(name);
    setEdited(undefined);
    setDataNote(DATA_HINT);
  };
  return (
    <form onSubmit={submit}>
      <h1>New job</h1>
      <div class="fields">
        <Field label="Start from an example">
          <select value={exampleName} onChange={({ currentTarget }) => choose(currentTarget.value)}>
            {examples.map(({ name }) => (
              <option>{name}</option>
            ))}
          </select>
        </Field>
        <Field label="Your data" hint={dataNote}>
          <FilePicker key={exampleName} onPick={takeFile} />
        </Field>
        <Field label="Label" hint="Optional, for finding the job again.">
          <input value={label} maxLength={200} onInput={({ currentTarget }) => setLabel(currentTarget.value)} />
        </Field>
      </div>
      <Field label="Job">
        <TextArea rows={14} value={text} onChange={setEdited} />
      </Field>
      {example && (
        <ModelUpload
          example={modelName(example) ?? FIRST_EXAMPLE}
          onUploaded={(name) => setEdited(withModel(text, name))}
        />
      )}
      <Problem text={problem ?? unloaded} />
      <div class="bar">
        <button class="primary" disabled={isBusy || !text}>
          Run
        </button>
        <button type="button" disabled={isBusy || !text} onClick={checkPrior}>
          Simulate from the prior
        </button>
      </div>
    </form>
  );
}
