import { contour, frame } from "@observablehq/plot";
import { sum } from "../../stats/samples/describe.js";
import { type Bins, binOf } from "../marginals.js";
import { type Drawing, drawing, numberAxis, seriesColour } from "./frame.js";

export interface PairAxis {
  name: string;
  values: Float64Array;
  bins: Bins;
}

const CELLS = 36;
const MASSES: number[] = [0.95, 0.8, 0.5];

/** One pass of a 1-2-1 filter along rows, and a transpose. What would leave the grid stays at its edge, as it does at a bound. */
function blurred(grid: Float64Array): Float64Array {
  return grid.map((_, at) => {
    const [column, start] = [Math.floor(at / CELLS), CELLS * (at % CELLS)];
    return (
      (grid[start + Math.max(column - 1, 0)] +
        2 * grid[start + column] +
        grid[start + Math.min(column + 1, CELLS - 1)]) /
      4
    );
  });
}

/** The heights above which the given shares of the mass lie. */
function levels(grid: Float64Array): number[] {
  const descending = grid.slice().sort().reverse();
  const total = sum(grid);
  return MASSES.map((mass) => {
    let reached = 0;
    return descending.find((height) => (reached += height) >= mass * total) ?? 0;
  });
}

/** The regions that hold 50%, 80% and 95% of two parameters' weighted draws. Fewer effective draws are smoothed more. */
export function pairPlot(x: PairAxis, y: PairAxis, weights: Float64Array, ess: number): Drawing {
  const [across, up] = [x, y].map(({ bins }) => ({ ...bins, count: CELLS }));
  let grid: Float64Array = new Float64Array(CELLS * CELLS);
  for (let i = 0; i < weights.length; i++) {
    const [column, row] = [binOf(across, x.values[i]), binOf(up, y.values[i])];
    if (column >= 0 && row >= 0) grid[CELLS * row + column] += weights[i];
  }
  for (let pass = 0; pass < Math.min(12, 45 / Math.cbrt(ess)); pass++) grid = blurred(blurred(grid));
  const extent = { x1: across.low, x2: across.high, y1: up.low, y2: up.high, width: CELLS, height: CELLS };
  return drawing(`${y.name} against ${x.name}`, {
    width: 220,
    height: 206,
    marginTop: 6,
    marginRight: 12,
    marginBottom: 38,
    marginLeft: 52,
    x: numberAxis({ label: x.name, ticks: 3 }),
    y: numberAxis({ label: y.name, ticks: 3 }),
    marks: [
      contour(grid, {
        ...extent,
        value: (height: number) => height,
        thresholds: [...new Set(levels(grid))],
        fill: seriesColour(0),
        fillOpacity: 0.3,
        stroke: "none",
      }),
      frame({ stroke: "var(--rule)" }),
    ],
  });
}
