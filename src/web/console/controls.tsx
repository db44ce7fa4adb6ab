import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Status } from "../../client/index.js";
import { messageOf } from "../../platform/errors.js";
import type { Marginal } from "../marginals.js";
import type { Drawing } from "../plots/frame.js";
import { marginalPlot } from "../plots/marginal.js";

export function Problem({ text }: { text: string | null | undefined }): JSX.Element | null {
  return text ? (
    <p class="problem" role="alert">
      {text}
    </p>
  ) : null;
}

export function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

export function TextArea({
  value,
  rows,
  onChange,
}: {
  value: string;
  rows: number;
  onChange: (text: string) => void;
}): JSX.Element {
  return (
    <textarea
      rows={rows}
      spellcheck={false}
      value={value}
      onInput={({ currentTarget }) => onChange(currentTarget.value)}
    />
  );
}

export function FilePicker({ onPick }: { onPick: (file: File) => void }): JSX.Element {
  return <input type="file" onChange={({ currentTarget: { files } }) => files?.[0] && onPick(files[0])} />;
}

export function titleOf({ method, model }: Status): string {
  if (method === "predict") return `Predictions of ${model ?? "a fit"}`;
  return model === null ? method : `${model} by ${method}`;
}

export function Labels({ status }: { status: Status }): JSX.Element {
  return (
    <>
      {status.labels.map((label) => (
        <bdi class="tag">{label}</bdi>
      ))}
    </>
  );
}

export function State({ status: { state } }: { status: Status }): JSX.Element {
  return <span class={`state ${state}`}>{state}</span>;
}

export function Drawn({ drawing }: { drawing: Drawing }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => holder.current?.replaceChildren(drawing(document)), [drawing]);
  return <div ref={holder} />;
}

function MarginalFigure({ name, marginals }: { name: string; marginals: (Marginal | undefined)[] }): JSX.Element {
  const drawing = useMemo(() => marginalPlot(name, marginals), [JSON.stringify(marginals)]);
  return (
    <figure>
      <figcaption>{name}</figcaption>
      <Drawn drawing={drawing} />
    </figure>
  );
}

/** A plot for each parameter of one job, or of several on the same axes. */
export function Marginals({ jobs }: { jobs: Marginal[][] }): JSX.Element {
  const names = [...new Set(jobs.flat().map(({ name }) => name))];
  return (
    <div class="plots">
      {names.map((name) => (
        <MarginalFigure
          key={name}
          name={name}
          marginals={jobs.map((marginals) => marginals.find((marginal) => marginal.name === name))}
        />
      ))}
    </div>
  );
}

export function parsed<T>(what: string, text: string): T {
  try {
    return JSON.parse(text) as T;
  } catch (error) {
    throw new Error(`The ${what} is not valid JSON: ${messageOf(error)}`, { cause: error });
  }
}
