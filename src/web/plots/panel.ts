import { type Markish, type ScaleOptions, areaY, dot, gridY, line, ruleX, ruleY } from "@observablehq/plot";
import { formatTick } from "../../platform/estimates.js";
import type { Panel } from "../panels/panel.js";
import { type Drawing, GRID, drawing, numberAxis, seriesColour } from "./frame.js";

const DAY_MS = 86_400_000;
/** The opacities of a band's outer and inner parts, which the legend repeats. */
export const SHADES: readonly number[] = [0.16, 0.26];
/** The points of a long series are joined, and those of a longer one are only a line. */
const FEWEST_JOINED = 30;
const MOST_DOTS = 150;

/** Narrower panels come many together, and the note above them names their axes. */
export const SMALL = 300;

function placeOf(origin: number | undefined, at: number): number | Date {
  return origin === undefined ? at : new Date(origin + at * DAY_MS);
}

function wholeTicks(values: readonly number[]): (value: number) => string {
  const isWhole = values.every(Number.isInteger);
  return (value) => (isWhole && !Number.isInteger(value) ? "" : formatTick(value));
}

function xScale({ x: { levels, origin, ...x }, kind }: Panel, xs: number[], width: number): ScaleOptions {
  const label = width < SMALL ? null : x.label;
  const ticks = Math.max(Math.round(width / 90), 3);
  if (levels) {
    const codes = [...new Set(xs)].sort((a, b) => a - b);
    const step = Math.ceil(codes.length / (width / 50));
    const room = Math.floor((width * step) / codes.length / 7);
    const short = (text: string): string => (text.length > room ? `${text.slice(0, room - 1)}…` : text);
    const domain = [codes[0] - 0.5, codes[codes.length - 1] + 0.5];
    const shown = codes.filter((_, i) => i % step === 0);
    return numberAxis({ label, domain, ticks: shown, tickFormat: (code: number) => short(levels[code] ?? "") });
  }
  const inset = kind === "densities" ? 0 : kind === "bands" ? 6 : 14;
  const domain = x.domain && { domain: x.domain.map((at) => placeOf(origin, at)) };
  if (origin !== undefined) return { type: "utc", label: null, ticks, tickSize: 3, inset, ...domain };
  return numberAxis({ label, ticks, inset, ...domain, tickFormat: wholeTicks(xs) });
}

function densityMarks({ lines, observed, rug }: Panel, top: number): Markish[] {
  const inView = (points: number[][]): number[][] => points.map(([x, y]) => [x, y > top ? NaN : y]);
  return [
    lines.map((points) => line(inView(points), { stroke: seriesColour(0), strokeOpacity: 0.28, strokeWidth: 0.9 })),
    ruleY([0], { stroke: "var(--rule)" }),
    ruleX(rug, { y1: 0, y2: 0.035 * top, stroke: "var(--text)", strokeOpacity: 0.6 }),
    line(inView(observed), { stroke: "var(--text)", strokeWidth: 2 }),
  ];
}

function bandMarks(panel: Panel, width: number): Markish[] {
  const { kind, band, curve, baseline, observed } = panel;
  const { origin } = panel.x;
  const x = ([at]: number[]): number | Date => placeOf(origin, at);
  const thickness = Math.max(1.2, Math.min(14, (0.5 * width) / band.length));
  const range = (rows: number[][], low: number, colour: string, opacity: number, share: number = 1): Markish => {
    const ends = { x, y1: String(low), y2: String(6 - low) };
    return kind === "bands"
      ? areaY(rows, { ...ends, fill: colour, fillOpacity: opacity })
      : ruleX(rows, { ...ends, stroke: colour, strokeOpacity: 1.4 * opacity, strokeWidth: share * thickness });
  };
  const middle = (rows: number[][], y: string, colour: string, dashes?: string): Markish =>
    kind === "bands"
      ? line(rows, { x, y, stroke: colour, strokeWidth: dashes ? 1.25 : 1.6, strokeDasharray: dashes ?? "none" })
      : dot(rows, { x, y, symbol: "square", r: Math.min(thickness / 3, 2.5), fill: colour });
  const isInOrder = observed.every(([at], i) => i === 0 || at > observed[i - 1][0]);
  const isJoined = panel.isSeries && kind === "bands" && isInOrder && observed.length > FEWEST_JOINED;
  const r = observed.length > MOST_DOTS ? 1.5 : observed.length > 40 || width < SMALL ? 2.2 : 3;
  return [
    range(band, 1, seriesColour(0), SHADES[0]),
    curve.length > 0 ? range(curve, 1, seriesColour(1), 0.45, 0.5) : range(band, 2, seriesColour(0), SHADES[1]),
    middle(baseline, "1", "var(--muted)", "4 3"),
    curve.length > 0 ? middle(curve, "3", seriesColour(1)) : middle(band, "3", seriesColour(0)),
    isJoined ? line(observed, { x, y: "1", stroke: "var(--text)", strokeWidth: 0.8, strokeOpacity: 0.75 }) : null,
    isJoined && observed.length > MOST_DOTS
      ? null
      : dot(observed, { x, y: "1", r, fill: "var(--text)", stroke: "var(--page)", strokeWidth: r / 4 }),
  ];
}

export function panelPlot(panel: Panel, width: number): Drawing {
  const { kind, title, band, observed, lines, y } = panel;
  const xs = [...band, ...observed, ...(lines.at(0) ?? [])].map(([at]) => at);
  const ys = y.domain ?? [...band, ...observed].flatMap((entry) => entry.slice(1));
  // A few sharp simulations may leave the top of the plot, so that they do not flatten the rest.
  const peaks = lines.map((points) => Math.max(...points.map(([, height]) => height))).sort((a, b) => a - b);
  const top =
    1.06 *
    Math.max(
      ...observed.map(([, height]) => height),
      Math.min(peaks.at(-1) ?? 0, 3 * (peaks.at(peaks.length >> 1) ?? 0)),
    );
  const isSmall = width < SMALL;
  const ticks = isSmall ? 3 : 5;
  const digits = Math.max(
    ...[Math.min, Math.max].map((end) => formatTick(Number(ys.reduce((a, b) => end(a, b), 0).toPrecision(2))).length),
  );
  const axis = numberAxis({
    label: isSmall ? null : y.label,
    ticks,
    tickSize: 0,
    nice: !isSmall,
    inset: 3,
    ...(y.domain && { domain: y.domain }),
  });
  return drawing(`${title || y.label}: the data and their simulations`, {
    width,
    height: Math.min(0.66 * width, 310),
    marginTop: 8,
    marginRight: 10,
    marginBottom: isSmall && panel.x.origin === undefined ? 22 : 38,
    marginLeft: kind === "densities" ? 10 : (isSmall ? 8 : 36) + 6 * Math.max(digits, 3),
    x: xScale(panel, xs, width),
    y: kind === "densities" ? { axis: null, domain: [0, top] } : axis,
    marks: kind === "densities" ? densityMarks(panel, top) : [gridY({ ...GRID, ticks }), bandMarks(panel, width)],
  });
}
