// Declared noise at work: added to a model's output, or as the density of the data about it.
import { formatNumber, quoted } from "../../platform/phrases.js";
import { clamp } from "../../stats/numerics/special.js";
import type { Random } from "../../stats/random/random.js";
import type { ModelBinding } from "../model.js";
import { FAMILIES, type Family } from "./families.js";
import { type DeclaredNoise, type Field, fieldIn } from "./fields.js";

/** One cell of a simulation. A setting is the parameter at its place, or its known value where that is -1. */
interface Cell {
  at: number;
  family: Family;
  a: number;
  aPlace: number;
  b: number;
  bPlace: number;
  low: number;
  high: number;
  /** NaN where it is missing. */
  y: number;
}

/** The step of a central difference, as a share of the distance over which the log density bends. */
const NUDGE = 1e-5;

function logDensityOf({ family, y, low, high }: Cell, m: number, a: number, b: number): number {
  if (y > low && y < high) return family.logDensity(y, m, a, b);
  return family.logTail(y <= low ? -1 : 1, y, m, a, b);
}

function settingOf(value: number, place: number, theta: Float64Array): number {
  return place < 0 ? value : theta[place];
}

/** Every θ here is the full parameter vector. */
export class Noise {
  private readonly cells: Cell[] = [];
  private readonly seen: Cell[];

  constructor(
    private readonly binding: ModelBinding,
    noise: DeclaredNoise,
  ) {
    const { rows, columns, observed } = binding;
    noise.kinds.forEach((kind, column) => {
      if (!kind) return;
      const family = FAMILIES[kind.dist];
      const field = (name = "", absent = 0): Field => fieldIn(binding, noise, column, name, absent);
      const [a, b] = [field(family.fields[0]), field(family.fields[1])];
      const [lows, highs] = [field("lowerLimit", -Infinity), field("upperLimit", Infinity)];
      for (let row = 0, at = column; row < rows; row++, at += columns.length)
        this.cells.push({
          at,
          family,
          a: a.values?.[row] ?? NaN,
          aPlace: a.places?.[row] ?? -1,
          b: b.values?.[row] ?? NaN,
          bPlace: b.places?.[row] ?? -1,
          low: lows.values?.[row] ?? NaN,
          high: highs.values?.[row] ?? NaN,
          y: observed?.values[at] ?? NaN,
        });
    });
    this.seen = this.cells.filter(({ y }) => !Number.isNaN(y));
  }

  /** Turns an output into the noise's centres and, with `random`, into data. Returns why it cannot, if so. */
  apply(output: Float64Array, theta: Float64Array, random: Random | null): string | undefined {
    let reason: string | undefined;
    for (const { at, family, a, aPlace, b, bPlace, low, high } of this.cells) {
      const first = settingOf(a, aPlace, theta);
      const centre = Number.isFinite(output[at]) ? family.centre(output[at], first) : NaN;
      if (Number.isNaN(centre)) reason ??= this.complaint(at, output[at], family);
      const isDrawn = random && !Number.isNaN(centre);
      output[at] = isDrawn ? clamp(family.draw(random, centre, first, settingOf(b, bPlace, theta)), low, high) : centre;
    }
    return reason;
  }

  /** Of the observed data. -Infinity in place of anything that is not finite. */
  logDensity(centres: Float64Array, theta: Float64Array): number {
    let total = 0;
    for (const cell of this.seen)
      total += logDensityOf(
        cell,
        centres[cell.at],
        settingOf(cell.a, cell.aPlace, theta),
        settingOf(cell.b, cell.bPlace, theta),
      );
    return total < Infinity ? total : -Infinity;
  }

  /** Writes the log density's slope in each centre, and adds those in the noise's own parameters to `byParameter`. */
  slopes(centres: Float64Array, theta: Float64Array, byCell: Float64Array, byParameter: Float64Array): void {
    byCell.fill(0);
    for (const cell of this.seen) {
      const m = centres[cell.at];
      const a = settingOf(cell.a, cell.aPlace, theta);
      const b = settingOf(cell.b, cell.bPlace, theta);
      const h = NUDGE * cell.family.reach(m, a, b);
      if (h > 0) byCell[cell.at] = (logDensityOf(cell, m + h, a, b) - logDensityOf(cell, m - h, a, b)) / (2 * h);
    }
    for (let sign = -1; sign <= 1; sign += 2) {
      this.addChanges(centres, theta, sign * NUDGE, 0, byParameter);
      this.addChanges(centres, theta, 0, sign * NUDGE, byParameter);
    }
  }

  /** One side of a central difference in the first settings or in the second, which are moved by these shares. */
  private addChanges(
    centres: Float64Array,
    theta: Float64Array,
    first: number,
    second: number,
    out: Float64Array,
  ): void {
    for (const cell of this.seen) {
      const place = first === 0 ? cell.bPlace : cell.aPlace;
      if (place < 0) continue;
      const a = settingOf(cell.a, cell.aPlace, theta) * (1 + first);
      const b = settingOf(cell.b, cell.bPlace, theta) * (1 + second);
      out[place] += logDensityOf(cell, centres[cell.at], a, b) / (2 * (first + second) * theta[place]);
    }
  }

  private complaint(at: number, output: number, { needs }: Family): string {
    const { columns } = this.binding;
    const row = Math.floor(at / columns.length) + 1;
    return `The output for ${quoted(columns[at % columns.length])} in row ${row} was ${formatNumber(output)}, but its noise needs ${needs}.`;
  }
}

const opened: WeakMap<ModelBinding, Noise> = new WeakMap();

export function noiseOf(binding: ModelBinding): Noise | null {
  if (binding.noise && !opened.has(binding)) opened.set(binding, new Noise(binding, binding.noise));
  return opened.get(binding) ?? null;
}
