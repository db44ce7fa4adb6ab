// The few kinds of chart in which methods' details are shown.
import { type Markish, areaY, barX, cell, dot, gridX, gridY, line, rect, ruleX, ruleY, text } from "@observablehq/plot";
import { formatTick } from "../../platform/estimates.js";
import { type Drawing, GRID, drawing, numberAxis, seriesColour } from "./frame.js";

export type Point = [x: number, y: number];

export interface Axis {
  label: string;
  log?: boolean;
  domain?: [number, number];
}

export interface Curves {
  x: Axis;
  y: Axis;
  lines: Point[][];
  /** A dashed line to judge the others by. */
  reference?: Point[];
  /** A shaded band, as x with its lower and upper y. */
  band?: [number, number, number][];
  /** A value of x to point out. */
  marker?: number | undefined;
  /** The points are the corners of a histogram, and get no dots. */
  isStepped?: boolean;
}

const SIZE = { width: 420, height: 230, marginTop: 10, marginRight: 18, marginBottom: 38, marginLeft: 58 };

function scaleOf({ label, log, domain }: Axis, values: number[]): ReturnType<typeof numberAxis> {
  const positive = values.filter((value) => value > 0);
  const [first, last] = [Math.ceil(Math.log10(Math.min(...positive))), Math.floor(Math.log10(Math.max(...positive)))];
  const stride = Math.ceil((last - first + 1) / 6);
  // A logarithmic axis is kept for values that span two powers of ten, which are its ticks.
  const decades =
    log && positive.length === values.length && last > first
      ? Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, i) => 10 ** (first + i * stride))
      : null;
  const tickFormat = values.every(Number.isInteger)
    ? (value: number) => (Number.isInteger(value) ? formatTick(value) : "")
    : formatTick;
  return numberAxis({
    label,
    tickFormat,
    ticks: decades ?? 5,
    ...(decades && { type: "log" }),
    ...(domain && { domain }),
  });
}

export function curvesChart(
  title: string,
  { x, y, lines, reference = [], band = [], marker, isStepped }: Curves,
): Drawing {
  const finite = lines.map((points) => points.filter((point) => point.every(Number.isFinite)));
  const [xs, ys] = [0, 1].map((k) => finite.flat().map((point) => point[k]));
  const yScale = scaleOf(y, ys);
  return drawing(title, {
    ...SIZE,
    x: scaleOf(x, xs),
    y: yScale,
    marks: [
      gridY({ ...GRID, ticks: yScale.ticks }),
      areaY(band, { x: "0", y1: "1", y2: "2", fill: "var(--rule)", fillOpacity: 0.6 }),
      line(reference, { stroke: "var(--muted)", strokeDasharray: "4 3", strokeWidth: 1 }),
      marker === undefined ? null : ruleX([marker], { stroke: seriesColour(1), strokeDasharray: "4 3" }),
      finite.map((points, i) =>
        line(points, {
          stroke: seriesColour(i),
          strokeWidth: points.length > 100 ? 0.8 : 1.6,
          ...(points.length <= 30 && !isStepped && { marker: "dot" }),
        }),
      ),
    ],
  });
}

export interface Item {
  name: string;
  value: number;
  /** An interval around the value. Without one, the value is a bar. */
  range?: [number, number];
  isFlagged?: boolean;
}

const MOST_ITEMS = 40;

/** Named values, one to a line. */
export function itemsChart(title: string, axis: Axis, all: readonly Item[], references: number[] = []): Drawing {
  const items = all
    .slice(0, MOST_ITEMS)
    .map((item, row) => ({ ...item, row, colour: seriesColour(item.isFlagged ? 1 : 0) }));
  const labels = items.map(({ name }) => (name.length > 34 ? `${name.slice(0, 33)}…` : name));
  const ranged = items.filter(({ range }) => range);
  return drawing(title, {
    ...SIZE,
    height: 50 + 17 * items.length,
    marginLeft: 14 + 5.6 * Math.max(...labels.map((label) => label.length)),
    x: numberAxis({
      label: axis.label,
      ticks: 5,
      inset: ranged.length > 0 ? 12 : 0,
      ...(axis.domain && { domain: axis.domain }),
    }),
    y: {
      type: "band",
      label: null,
      tickSize: 0,
      domain: items.map(({ row }) => row),
      tickFormat: (row: number) => labels[row],
    },
    color: { type: "identity" },
    marks: [
      gridX({ ...GRID, ticks: 5 }),
      ruleX(references, { stroke: "var(--muted)", strokeDasharray: "4 3" }),
      barX(
        items.filter(({ range }) => !range),
        { y: "row", x: "value", fill: "colour", fillOpacity: 0.75, insetTop: 2, insetBottom: 2 },
      ),
      ruleY(ranged, {
        y: "row",
        x1: ({ range }: Item) => range?.[0],
        x2: ({ range }: Item) => range?.[1],
        stroke: "colour",
        strokeWidth: 5,
        strokeOpacity: 0.3,
        strokeLinecap: "round",
      }),
      dot(ranged, { y: "row", x: "value", fill: "colour", r: 3.5 }),
    ],
  });
}

export interface Surface {
  x: Axis & { values: number[] };
  y: Axis & { values: number[] };
  /** Between 0 and 1, by the index of x and of y. */
  shade(column: number, row: number): number;
  points?: Point[];
}

function isWithin({ values }: Surface["x"], value: number): boolean {
  return value >= values[0] && value <= values[values.length - 1];
}

export function surfaceChart(title: string, surface: Surface): Drawing {
  const { x, y, points = [] } = surface;
  const [dx, dy] = [x, y].map(({ values }) => (values[1] - values[0]) / 2);
  const cells = x.values.flatMap((u, i) =>
    y.values.map((v, j) => ({
      x1: u - dx,
      x2: u + dx,
      y1: v - dy,
      y2: v + dy,
      shade: Number((0.75 * surface.shade(i, j)).toFixed(2)),
    })),
  );
  const domainOf = ({ values }: Surface["x"], half: number): number[] => [
    values[0] - half,
    values[values.length - 1] + half,
  ];
  const marks: Markish[] = [
    rect(
      cells.filter(({ shade }) => shade > 0),
      {
        x1: "x1",
        x2: "x2",
        y1: "y1",
        y2: "y2",
        fill: seriesColour(0),
        fillOpacity: "shade",
        shapeRendering: "crispEdges",
      },
    ),
    dot(
      points.filter(([u, v]) => isWithin(x, u) && isWithin(y, v)),
      { r: 1.5, fill: seriesColour(1) },
    ),
  ];
  return drawing(title, {
    ...SIZE,
    height: 320,
    x: numberAxis({ label: x.label, domain: domainOf(x, dx) }),
    y: numberAxis({ label: y.label, domain: domainOf(y, dy) }),
    marks,
  });
}

/** A square table of shares, shaded by their size. */
export function matrixChart(
  title: string,
  names: readonly string[],
  shares: readonly number[][],
  labels: { rows: string; columns: string },
): Drawing {
  const cells = shares.flatMap((line, row) => line.map((share, column) => ({ row, column, share })));
  const axis = (label: string): ReturnType<typeof numberAxis> => ({
    label,
    type: "band",
    tickSize: 0,
    tickFormat: (index: number) => names[index],
  });
  return drawing(title, {
    ...SIZE,
    height: 60 + 36 * names.length,
    marginLeft: 110,
    x: axis(labels.columns),
    y: axis(labels.rows),
    marks: [
      cell(cells, {
        x: "column",
        y: "row",
        fill: seriesColour(0),
        fillOpacity: ({ share }: { share: number }) => 0.45 * share,
      }),
      text(cells, {
        x: "column",
        y: "row",
        fill: "var(--text)",
        text: ({ share }: { share: number }) => `${Math.round(100 * share)}%`,
      }),
    ],
  });
}
