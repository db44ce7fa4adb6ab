import { MODEL_CHECK } from "../method-runtime/model-check/report.js";
import { checkModel } from "../method-runtime/model-check/run.js";
import type { Outcome } from "../method-runtime/outcome.js";
import type { Report } from "../method-runtime/scope.js";
import type { Tally } from "../method-runtime/tally.js";
import { JobError } from "../platform/errors.js";
import { keyFromSeed } from "../stats/random/streams.js";
import { PREDICT, predict } from "../techniques/prediction/predict.js";
import type { Completed, Dispatcher, Order } from "./dispatcher.js";
import { type Engine, EngineScope, type PartialOutcome } from "./engine-scope.js";
import { hostOrder } from "./hosted.js";
import { Journal } from "./journal.js";
import { Ledger } from "./ledger.js";
import { inOwnTerms } from "./own-terms.js";
import { Pace } from "./pace.js";
import type { Plan } from "./plan.js";
import { runSized } from "./time-sizing.js";
import { describeFailures } from "./warnings.js";

/** Why a run is stopped from outside. A suspended one goes on elsewhere from its checkpoint. */
export type Interruption = "cancelled" | "time-budget" | "suspended";

export class Interrupted extends Error {
  constructor(readonly reason: Interruption) {
    super(reason);
  }
}

/** One attempt at a plan, from the start or from a checkpoint. */
export class Run {
  readonly status: Report & { fraction: number } = { fraction: 0 };
  private readonly journal: Journal;
  private readonly ledger: Ledger;
  /** The latest offer may have nothing to give yet, and then the one before it stands. */
  private offers: PartialOutcome[] = [];
  private interruption: Interrupted | null = null;
  private readonly waiting: Set<(error: Error) => void> = new Set();

  constructor(
    private readonly plan: Plan,
    private readonly dispatcher: Dispatcher,
    checkpoint: Uint8Array | null = null,
  ) {
    this.journal = checkpoint ? Journal.restore(checkpoint) : new Journal();
    this.ledger = new Ledger(plan.budget.simulations ?? Infinity);
  }

  get tally(): Tally {
    return this.ledger.tally;
  }

  /** Rejects with `Interrupted` after a call to `interrupt`. */
  async finish(): Promise<Outcome> {
    const { dispatcher, plan } = this;
    let hosted = 0;
    const engine: Engine = {
      dispatcher: {
        get slots() {
          return dispatcher.slots;
        },
        dispatch: (order) => this.dispatch(order),
      },
      pace: new Pace(),
      host(order) {
        hosted++;
        return hostOrder(shared, order).finally(() => hosted--);
      },
    };
    // Hosted units run side by side, so each cuts its simulations for its own share of the slots.
    const shared: Engine = {
      ...engine,
      dispatcher: {
        get slots() {
          return Math.ceil(dispatcher.slots / Math.max(hosted, 1));
        },
        get isShared() {
          return hosted > 1;
        },
        dispatch: (order) => this.dispatch(order),
      },
    };
    const scopeWith = (simulations?: number): EngineScope =>
      new EngineScope(engine, {
        path: "",
        key: keyFromSeed(plan.seed),
        problem: plan.problem,
        ledger: this.ledger.child(simulations),
        journal: this.journal,
        report: (report) =>
          Object.assign(this.status, report, { fraction: Math.max(this.status.fraction, report.fraction ?? 0) }),
        offer: (partial) => (this.offers = [partial, ...this.offers.slice(0, 2)]),
      });
    try {
      if (plan.method.name === MODEL_CHECK) return await checkModel(plan.method.settings, scopeWith());
      if (plan.method.name === PREDICT) return await predict(plan.method.settings, scopeWith());
      return inOwnTerms(plan.problem, await runSized(plan, dispatcher.slots, scopeWith), this.tally);
    } catch (error) {
      if (!(error instanceof JobError) || this.tally.failed === 0) throw error;
      throw new JobError(error.code, `${error.message} ${describeFailures(this.tally)}`);
    }
  }

  interrupt(reason: Interruption): void {
    this.interruption ??= new Interrupted(reason);
    for (const reject of this.waiting) reject(this.interruption);
  }

  checkpoint(): Uint8Array {
    return this.journal.checkpoint();
  }

  /** The best valid outcome so far. */
  partial(): Outcome | null {
    for (const offer of this.offers) {
      const outcome = offer();
      if (outcome) return inOwnTerms(this.plan.problem, outcome, this.tally);
    }
    return null;
  }

  private dispatch(order: Order): Promise<Completed> {
    if (this.interruption) return Promise.reject(this.interruption);
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      this.dispatcher
        .dispatch(order)
        .then(resolve, reject)
        .finally(() => this.waiting.delete(reject));
    });
  }
}
