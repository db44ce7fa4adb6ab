// A kernel estimate of one parameter's posterior density, and what follows from its level sets.
import { dot } from "../linear/linalg.js";
import { weightedMeanAndSd, weightedQuantiles } from "../samples/weighted.js";

/** Several cells to a bandwidth, even for a million draws. */
const CELLS = 512;

export class MarginalDensity {
  private readonly low: number;
  private readonly step: number;
  private readonly heights: Float64Array;
  /** At each draw. */
  private readonly levels: Float64Array;

  /** The weights sum to one. The bandwidth is Silverman's for `ess` draws, and the kernel reflects at the bounds. */
  constructor(
    private readonly values: Float64Array,
    private readonly weights: Float64Array,
    ess: number,
    bounds: { low: number; high: number } = { low: -Infinity, high: Infinity },
  ) {
    const [least, lower, upper, most] = weightedQuantiles(values, weights, [0.001, 0.25, 0.75, 0.999]);
    const { sd } = weightedMeanAndSd(values, weights);
    const spread = Math.min(sd, (upper - lower) / 1.34) || sd || 1e-9 * Math.abs(least) || 1e-9;
    const bandwidth = 0.9 * spread * Math.max(ess, 1) ** -0.2;
    this.low = Math.max(bounds.low, least - 4 * bandwidth);
    this.step = (Math.min(bounds.high, most + 4 * bandwidth) - this.low) / CELLS || bandwidth / CELLS;
    const masses = new Float64Array(CELLS);
    values.forEach((value, i) => {
      const place = (value - this.low) / this.step;
      if (place >= 0 && place <= CELLS) masses[Math.min(Math.floor(place), CELLS - 1)] += weights[i];
    });
    const width = Math.max(bandwidth / this.step, 0.5);
    const reach = Math.min(Math.ceil(4 * width), CELLS - 1);
    const kernel = Float64Array.from({ length: 2 * reach + 1 }, (_, k) => Math.exp(-0.5 * ((k - reach) / width) ** 2));
    const mirrored = Float64Array.from({ length: CELLS + 2 * reach }, (_, k) => {
      const cell = k - reach;
      return masses[cell < 0 ? -1 - cell : Math.min(cell, 2 * CELLS - 1 - cell)];
    });
    const scale = this.step * kernel.reduce((a, b) => a + b);
    this.heights = masses.map((_, cell) => dot(kernel, mirrored.subarray(cell)) / scale);
    this.levels = values.map((value) => this.at(value));
  }

  at(value: number): number {
    const place = (value - this.low) / this.step;
    if (!(place >= 0 && place <= CELLS)) return 0;
    const cell = Math.min(Math.max(Math.floor(place - 0.5), 0), CELLS - 2);
    const share = Math.min(Math.max(place - 0.5 - cell, 0), 1);
    return (1 - share) * this.heights[cell] + share * this.heights[cell + 1];
  }

  curve(points: number): { x: number[]; density: number[] } {
    const x = Array.from({ length: points }, (_, i) => this.low + (this.step * CELLS * (i + 0.5)) / points);
    return { x, density: x.map((value) => this.at(value)) };
  }

  /** The shortest interval that holds the region of highest density with this mass. */
  highestDensity(mass: number): [number, number] {
    const [level] = weightedQuantiles(this.levels, this.weights, [1 - mass]);
    const inside = this.values.filter((_, i) => this.levels[i] >= level);
    return [inside.reduce((a, b) => Math.min(a, b)), inside.reduce((a, b) => Math.max(a, b))];
  }

  /** Pereira and Stern's evidence for a value: the mass of the points that are no more probable than it. */
  evidence(value: number): number {
    const level = this.at(value);
    if (level === 0) return 0;
    return Math.min(
      1,
      this.weights.reduce((total, weight, i) => total + (this.levels[i] <= level ? weight : 0), 0),
    );
  }
}
