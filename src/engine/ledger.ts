import { type Tally, addTally, emptyTally } from "../method-runtime/tally.js";
import { JobError } from "../platform/errors.js";
import { counted, formatCount } from "../platform/phrases.js";

/** Counts simulations against an allowance, and against those of the scopes around it. */
export class Ledger {
  constructor(
    private readonly allowance: number,
    private readonly parent: Ledger | null = null,
    readonly tally: Tally = emptyTally(),
  ) {}

  get remaining(): number {
    return this.allowance - this.tally.simulations;
  }

  child(allowance: number = Infinity): Ledger {
    return new Ledger(Math.min(Math.floor(allowance), this.remaining), this);
  }

  add(tally: Tally): void {
    addTally(this.tally, tally);
    this.parent?.add(tally);
  }

  /** Work is refused before it starts, so the ceiling holds however many workers run at once. */
  require(simulations: number): void {
    if (simulations <= this.remaining) return;
    throw new JobError(
      "budget-too-small",
      `The next stage needs ${counted(simulations, "simulation")}, but its share of the budget has ${formatCount(this.remaining)} left. Raise budget.simulations, or lower the method's own sizes.`,
    );
  }
}
