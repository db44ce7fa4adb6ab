// Tells the cluster that this worker is alive, and finds out whether it can use Redis and the store.
import { setTimeout as sleep } from "node:timers/promises";
import type { ModelDefinition } from "../../models/model.js";
import { VERSION } from "../../platform/package.js";
import { FolderUnusable } from "../bulk/folder.js";
import { StoreFull } from "../redis/refusals.js";
import { OFFER_LIFE_MS, Offers } from "../store/offers.js";
import { FORMAT_VERSION } from "../store/record.js";
import type { WorkerContext } from "./context.js";

const LONGEST_PAUSE_MS = 1000;

export class Heartbeat {
  /** Of the last beat that Redis took. */
  private beatAt: number = -Infinity;
  private offeredAt: number = -Infinity;
  private readonly offers: Offers;

  constructor(
    private readonly context: WorkerContext,
    private readonly models: readonly ModelDefinition[],
    private readonly runningJobs: () => number,
  ) {
    this.offers = new Offers(context.redis, context.keys);
  }

  get isHeard(): boolean {
    return this.context.redis.status === "ready" && performance.now() - this.beatAt < 5 * LONGEST_PAUSE_MS;
  }

  /** Until the worker closes. */
  async run(): Promise<void> {
    const { id, settings, roster, closing, link } = this.context;
    const leaseMs = Math.round(1000 * settings.leaseSeconds);
    do await this.beat(leaseMs).catch(link.noting("A heartbeat failed"));
    while (await sleep(Math.min(leaseMs / 4, LONGEST_PAUSE_MS), true, { signal: closing }).catch(() => false));
    await roster.leave(id);
  }

  private async beat(leaseMs: number): Promise<void> {
    const { id, engine, settings, threads, roster, metrics } = this.context;
    const [lacksStore] = await Promise.all([storeIsLacking(this.context), this.offer(false)]);
    metrics.storeUp.set(Number(!lacksStore));
    const info = {
      id,
      version: VERSION,
      format: FORMAT_VERSION,
      engine,
      threads: settings.threads,
      busyThreads: threads.busy,
      jobs: this.runningJobs(),
      models: this.models.map((model) => model.id),
      ...(lacksStore && { lacksStore }),
    };
    // A Redis that has forgotten this worker may have lost its models too.
    await this.offer(await roster.beat(info, leaseMs));
    this.beatAt = performance.now();
    if (info.jobs > 0) await roster.catchUp();
  }

  private async offer(isUrgent: boolean): Promise<void> {
    if (!isUrgent && performance.now() - this.offeredAt < OFFER_LIFE_MS / 10) return;
    await this.offers.publish(this.models);
    this.offeredAt = performance.now();
  }
}

/** Whether the service has a folder that this worker cannot use. */
export async function storeIsLacking({ bulk, link }: WorkerContext): Promise<boolean> {
  try {
    await bulk.location.recall();
    return false;
  } catch (error) {
    if (!(error instanceof FolderUnusable || error instanceof StoreFull)) throw error;
    link.note("This worker takes no jobs", error);
    return true;
  }
}
