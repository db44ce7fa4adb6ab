import { areaY, line, ruleY } from "@observablehq/plot";
import type { Marginal } from "../marginals.js";
import { type Drawing, drawing, numberAxis, seriesColour } from "./frame.js";

function outlineOf({ low, high, posterior, smooth }: Marginal): [number, number][] {
  if (smooth) return smooth.map((density, i) => [low + (i * (high - low)) / (smooth.length - 1), density]);
  const edge = (i: number): number => low + (i * (high - low)) / posterior.length;
  return [
    [low, 0],
    ...posterior.flatMap((density, i): [number, number][] => [
      [edge(i), density],
      [edge(i + 1), density],
    ]),
    [high, 0],
  ];
}

/** One posterior with its prior, or several to compare. A missing one keeps the others' colours in place. */
export function marginalPlot(name: string, marginals: readonly (Marginal | undefined)[], width: number = 280): Drawing {
  const outlines = marginals.map((marginal) => (marginal ? outlineOf(marginal) : []));
  const [first] = marginals;
  const prior =
    marginals.length === 1 && first?.prior
      ? first.prior.map((density, i, all) => [first.low + ((i + 0.5) * (first.high - first.low)) / all.length, density])
      : [];
  const top = 1.08 * Math.max(...outlines.flat().map(([, density]) => density));
  return drawing(`The posterior of ${name}`, {
    width,
    height: width / 2,
    marginTop: 4,
    marginBottom: 22,
    marginLeft: 14,
    marginRight: 14,
    x: numberAxis({ inset: 4, ticks: width / 70 }),
    y: { axis: null, domain: [0, top] },
    marks: [
      outlines.map((points, i) => [
        areaY(points, { x: "0", y1: 0, y2: "1", fill: seriesColour(i), fillOpacity: 0.22 }),
        line(points, { stroke: seriesColour(i), strokeWidth: 1.25 }),
      ]),
      line(
        prior.map(([x, density]) => [x, density > top ? NaN : density]),
        { stroke: "var(--muted)", strokeDasharray: "4 3", strokeWidth: 1.25 },
      ),
      ruleY([0], { stroke: "var(--rule)" }),
    ],
  });
}
