// A worker process's whole part in the cluster: it coordinates jobs and runs tasks.
import { randomBytes } from "node:crypto";
import { setMaxListeners } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { Threads } from "../../engine/threads.js";
import type { ModelDefinition } from "../../models/model.js";
import { packagePath } from "../../platform/package.js";
import { BulkStore } from "../bulk/bulk-store.js";
import type { Metrics } from "../metrics.js";
import { keepQueuesMoving } from "../queues.js";
import { Link } from "../redis/connection.js";
import { Keys } from "../store/keys.js";
import { Roster } from "../store/roster.js";
import { Upkeep } from "../upkeep.js";
import type { WorkerContext, WorkerSettings } from "./context.js";
import { Heartbeat } from "./heartbeat.js";
import { Inbox } from "./inbox.js";
import { JobConsumer } from "./job-consumer.js";
import { Lanes } from "./lanes.js";
import { Parcels } from "./parcels.js";
import { Patience } from "./patience.js";
import { TaskConsumer } from "./task-consumer.js";

/** In leases: how long a job waits for room or for its folder. It is a minute by default. */
const PATIENCE_LEASES = 10;
/** With Redis away there is no one to hand work to, and its lease will do that instead. */
const CLOSING_MS = 5000;

/** A digest of all the code that decides a job's draws, written by the build. */
export function engineId(): string {
  return readFileSync(packagePath("dist", "engine-id"), "utf8");
}

export class WorkerNode {
  readonly context: WorkerContext;
  private readonly closing: AbortController = new AbortController();
  private readonly jobs: JobConsumer;
  private readonly tasks: TaskConsumer;
  private readonly upkeep: Upkeep;
  private readonly heartbeat: Heartbeat;
  private readonly beating: Promise<void>;

  /** `settings.models` are those that were read from `settings.modelsFolder`. */
  constructor(
    settings: WorkerSettings & { models?: readonly ModelDefinition[] },
    metrics: Metrics,
    parentLog: Logger,
    engine: string = engineId(),
  ) {
    const id = randomBytes(6).toString("hex");
    const log = parentLog.child({ workerId: id });
    const link = new Link(settings.redis, log);
    const keys = new Keys(settings.redis.prefix);
    const bulk = new BulkStore(link, "patient", keys, settings.store);
    const { redis } = bulk;
    keepQueuesMoving(redis, keys);
    const threads = new Threads({
      ...settings,
      logModel(model, line) {
        log.info({ model }, line);
      },
    });
    setMaxListeners(0, this.closing.signal);
    this.context = {
      id,
      engine,
      settings,
      link,
      redis,
      keys,
      bulk,
      parcels: new Parcels(bulk),
      inbox: new Inbox(bulk, id),
      patience: new Patience(link, PATIENCE_LEASES * settings.leaseSeconds),
      threads,
      lanes: new Lanes(threads, metrics),
      roster: new Roster(redis, keys),
      metrics,
      log,
      closing: this.closing.signal,
    };
    const models = settings.models ?? [];
    this.jobs = new JobConsumer(this.context);
    this.tasks = new TaskConsumer(
      this.context,
      models.filter(({ code }) => code.host !== "wasm").map((model) => model.id),
    );
    this.upkeep = new Upkeep(bulk, this.jobs.queue, metrics, log);
    this.heartbeat = new Heartbeat(this.context, models, () => this.jobs.running);
    this.beating = this.heartbeat.run().catch(link.noting("This worker stays on the roster until its lease ends"));
    metrics.threads.set(settings.threads);
  }

  get isConnected(): boolean {
    return this.heartbeat.isHeard;
  }

  async ready(): Promise<void> {
    await this.context.link.ready();
  }

  /** Hands back all work, with checkpoints, and then stops. */
  async close(): Promise<void> {
    const { link, threads } = this.context;
    this.closing.abort();
    this.upkeep.stop();
    const handOver = Promise.all([this.jobs.close(), this.tasks.close(), this.beating]);
    await Promise.race([
      handOver.catch(link.noting("Some work was not handed back")),
      sleep(CLOSING_MS, undefined, { ref: false }),
    ]);
    await threads.close();
    link.close();
  }
}
