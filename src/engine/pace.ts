// Sizes batches by measured cost. Nothing here can change a draw: it decides only how work is cut and where it runs.
import { clamp } from "../stats/numerics/special.js";
import type { Completed } from "./dispatcher.js";

/** Long enough to hide the queue, and short enough that other jobs get their turn. */
const TARGET_MS = 200;
/** Over many slots batches are longer, so that neither a coordinator nor Redis is flooded. Some slot is still soon free. */
const MS_FOR_EACH_SLOT = 16;
const LONGEST_MS = 1500;
const BRIEF_MS = 1000;
/** Splitting work more finely than this costs more in messages than it gains. */
const SMALLEST_MS = 3;
/** A first measurement is of a few units on cold code, so batches grow by at most this factor at a time. */
const GROWTH = 32;
/** A unit may do far more than its one simulation, so a first batch that is sized by that has at most this many. */
const LARGEST_GUESS = 256;

/** The cost of a unit of one kind of work. */
export class UnitCost {
  private milliseconds: number | null = null;
  private largest: number = 0;

  /** `first` is the size of a batch until one has been measured. */
  constructor(private readonly first: number) {}

  /** Whether batches are still too short to be worth queueing ahead. */
  get isProbing(): boolean {
    return this.milliseconds === null || this.milliseconds * GROWTH * this.largest < SMALLEST_MS;
  }

  isBrief(units: number): boolean {
    return this.milliseconds !== null && units * this.milliseconds < BRIEF_MS;
  }

  record(units: number, milliseconds: number): void {
    const each = Math.max(milliseconds, 0.01) / units;
    // A short batch is mostly overhead, so it counts for less than a long one.
    const weight =
      this.milliseconds === null || units > 2 * this.largest
        ? 1
        : 0.5 * Math.min(1, Math.max(units / this.largest, milliseconds / TARGET_MS));
    this.milliseconds = (1 - weight) * (this.milliseconds ?? 0) + weight * each;
    this.largest = Math.max(this.largest, units);
  }

  /** The next batch, when `remaining` units are to be shared among `slots` of `allSlots`. Batches shrink near the end, so all finish together. */
  batch(remaining: number, slots: number, allSlots: number = slots): number {
    if (this.milliseconds === null) return Math.min(this.first, remaining);
    // Messages are sent one after another, so a batch should outlast the sending of one to every slot.
    const smallest = (SMALLEST_MS * slots) / this.milliseconds;
    const share = slots > 1 ? Math.max(remaining / (2 * slots), smallest) : remaining;
    const target = clamp(MS_FOR_EACH_SLOT * allSlots, TARGET_MS, LONGEST_MS);
    return clamp(Math.round(Math.min(target / this.milliseconds, share, GROWTH * this.largest)), 1, remaining);
  }
}

export class Pace {
  private readonly costs: Map<string, UnitCost> = new Map();
  private simulationMs: number = 0;
  private isMeasuredAlone: boolean = false;

  /** Stages whose paths differ only in their numbers, such as successive generations, share a cost. */
  costOf(path: string, task: string, simulationsEach: number): UnitCost {
    const kind = `${path.replace(/\d+/g, "")} ${task} ${Math.round(Math.log2(1 + simulationsEach))}`;
    let cost = this.costs.get(kind);
    const guess = simulationsEach === 1 && this.isMeasuredAlone ? Math.floor(SMALLEST_MS / this.simulationMs) : 1;
    if (!cost) this.costs.set(kind, (cost = new UnitCost(clamp(guess, 1, LARGEST_GUESS))));
    return cost;
  }

  recordSimulations({ tally, milliseconds }: Completed, simulationsEach: number): void {
    if (tally.simulations === 0 || (this.isMeasuredAlone && simulationsEach > 1)) return;
    const each = milliseconds / tally.simulations;
    this.simulationMs = this.isMeasuredAlone && tally.simulations < 16 ? 0.5 * (this.simulationMs + each) : each;
    this.isMeasuredAlone ||= simulationsEach === 1;
  }

  /** Whether the simulations inside each unit should spread over the workers: they are dear, and the units are few. */
  shouldSpread(simulationsEach: number, units: number, slots: number): boolean {
    return (
      simulationsEach > 1 &&
      slots > 1 &&
      units < 16 * slots &&
      this.simulationMs >= 0.5 &&
      simulationsEach * this.simulationMs >= 100
    );
  }
}
