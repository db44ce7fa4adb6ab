// The data against their simulations, as the report and the console both show them.
import type { JSX } from "preact";
import type { Panel, PanelSet } from "../panels/panel.js";
import { type Drawing, seriesColour } from "../plots/frame.js";
import { SHADES, SMALL, panelPlot } from "../plots/panel.js";

function Key({ panels, level }: PanelSet): JSX.Element {
  const has = (part: keyof Panel): boolean => panels.some((panel) => (panel[part] as unknown[]).length > 0);
  const [blue, orange] = [seriesColour(0), seriesColour(1)];
  const stroke = (colour: string, width: number, opacity: number = 1, dashes?: string): JSX.Element => (
    <line
      x2="18"
      y1="5"
      y2="5"
      stroke={colour}
      stroke-width={width}
      stroke-opacity={opacity}
      stroke-dasharray={dashes}
    />
  );
  const isDensity = panels.every(({ kind }) => kind === "densities");
  const percent = `${Math.round(100 * level)}%`;
  const entries: [boolean, string, JSX.Element][] = [
    [
      has("observed"),
      "Observed",
      isDensity ? stroke("var(--text)", 2) : <circle cx="9" cy="5" r="3" fill="var(--text)" />,
    ],
    [has("lines"), "Simulated", stroke(blue, 1.2, 0.6)],
    [has("band") && !has("curve"), "Median", stroke(blue, 2)],
    [has("band") && !has("curve"), "50%", stroke(blue, 10, SHADES[0] + SHADES[1])],
    [has("curve"), `${percent} without noise`, stroke(orange, 10, 0.45)],
    [has("band"), has("curve") ? `${percent} with noise` : percent, stroke(blue, 10, SHADES[0])],
    [has("baseline"), "With no change", stroke("var(--muted)", 1.5, 1, "4 3")],
  ];
  return (
    <p class="legend">
      {entries.map(
        ([isShown, name, mark]) =>
          isShown && (
            <span>
              <svg width="18" height="10" aria-hidden="true">
                {mark}
              </svg>
              {name}
            </span>
          ),
      )}
    </p>
  );
}

export function PanelSection({
  set,
  Plot,
}: {
  set: PanelSet;
  Plot: (props: { drawing: Drawing }) => JSX.Element;
}): JSX.Element {
  const { length } = set.panels;
  const [{ x, y }] = set.panels;
  const isOneColumn = set.panels.every((panel) => panel.y.label === y.label);
  const [size, width] = length === 1 ? ["whole", 780] : length <= 4 ? ["large", 420] : ["small", 210];
  return (
    <section>
      <h2>{set.title}</h2>
      <p class="muted">
        {width < SMALL &&
          !set.panels.every(({ title, x: own }) => title === own.label) &&
          `Each panel shows ${isOneColumn ? y.label : "a column"} against ${x.label}. `}
        {set.note}
      </p>
      <Key {...set} />
      <div class={`plots ${size}`}>
        {set.panels.map((panel) => (
          <figure>
            {length > 1 && <figcaption>{panel.title}</figcaption>}
            <Plot drawing={panelPlot(panel, width)} />
          </figure>
        ))}
      </div>
    </section>
  );
}
