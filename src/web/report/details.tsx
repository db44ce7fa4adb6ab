// What is particular to the method: its figures, and then its plain facts.
import type { JSX } from "preact";
import type { Result } from "../../engine/result-schema.js";
import { listOptions } from "../../methods/option-list.js";
import { detailsSchemaOf } from "../../methods/registry.js";
import { formatCount, formatNumber } from "../../platform/phrases.js";
import { Figures } from "./figure.js";
import { figuresOf } from "./figures/index.js";

const MOST_LISTED = 60;

function isPlain(value: unknown): value is string | number | boolean {
  return ["string", "number", "boolean"].includes(typeof value);
}

function textOf(value: string | number | boolean): string {
  if (typeof value !== "number") return typeof value === "string" ? value : value ? "yes" : "no";
  return Number.isInteger(value) && Math.abs(value) < 1e15 ? formatCount(value) : formatNumber(value, 3);
}

/** "acceptanceRate" as "Acceptance rate". */
function labelOf(key: string): string {
  return key[0].toUpperCase() + key.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

export function DetailSection({ result }: { result: Result }): JSX.Element | null {
  const meanings = new Map(listOptions(detailsSchemaOf(result)).map(({ name, description }) => [name, description]));
  const facts = Object.entries(result.details).flatMap(([key, value]) => {
    const isNames =
      Array.isArray(value) &&
      value.length > 0 &&
      value.length <= MOST_LISTED &&
      value.every((item) => typeof item === "string");
    return isPlain(value) || isNames
      ? [{ label: labelOf(key), meaning: meanings.get(key), text: isPlain(value) ? textOf(value) : value.join(", ") }]
      : [];
  });
  const figures = figuresOf(result);
  if (facts.length + figures.length === 0) return null;
  return (
    <section>
      <h2>The method's findings</h2>
      <dl class="facts">
        {facts.map(({ label, text, meaning }) => (
          <div class={text.length > 30 ? "long" : undefined}>
            <dt>{label}</dt>
            <dd>
              {text}
              {meaning && <small>{meaning}</small>}
            </dd>
          </div>
        ))}
      </dl>
      <Figures size="large" figures={figures} />
    </section>
  );
}
