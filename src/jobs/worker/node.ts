// A worker process's whole part in the cluster: it coordinates jobs and runs tasks.
import { randomBytes } from "node:crypto";
import { setMaxListeners } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { Threads } from "../../engine/threads.js";
import type { ModelDefinition } from "../../models/model.js";
import { VERSION, packagePath } from "../../platform/package.js";
import type { Metrics } from "../metrics.js";
import { Link } from "../redis/connection.js";
import { Keys } from "../store/keys.js";
import { Offers } from "../store/offers.js";
import { FORMAT_VERSION } from "../store/record.js";
import { Roster } from "../store/roster.js";
import { Upkeep } from "../upkeep.js";
import type { WorkerContext, WorkerSettings } from "./context.js";
import { JobConsumer } from "./job-consumer.js";
import { TaskConsumer } from "./task-consumer.js";

const HEARTBEAT_MS = 400;
/** With Redis away there is no one to hand work to, and its lease will do that instead. */
const CLOSING_MS = 5000;

/** A digest of all the code that decides a job's draws, written by the build. */
export function engineId(): string {
  return readFileSync(packagePath("dist", "engine-id"), "utf8");
}

export class WorkerNode {
  readonly context: WorkerContext;
  private readonly closing: AbortController = new AbortController();
  private readonly models: readonly ModelDefinition[];
  private readonly jobs: JobConsumer;
  private readonly tasks: TaskConsumer;
  private readonly upkeep: Upkeep;
  private readonly heartbeat: Promise<void>;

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
    const redis = link.open("patient");
    const keys = new Keys(settings.redis.prefix);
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
      threads,
      roster: new Roster(redis, keys),
      metrics,
      log,
      closing: this.closing.signal,
    };
    this.models = settings.models ?? [];
    this.jobs = new JobConsumer(this.context);
    this.tasks = new TaskConsumer(
      this.context,
      this.models.filter(({ code }) => code.host !== "wasm").map((model) => model.id),
    );
    this.upkeep = new Upkeep(link, redis, keys, this.jobs.queue, metrics, log);
    this.heartbeat = this.beat();
    metrics.threads.set(settings.threads);
  }

  get isConnected(): boolean {
    return this.context.redis.status === "ready";
  }

  async ready(): Promise<void> {
    await this.context.link.ready();
  }

  /** Hands back all work, with checkpoints, and then stops. */
  async close(): Promise<void> {
    const { link, roster, threads, id } = this.context;
    this.closing.abort();
    this.upkeep.stop();
    const handOver = Promise.all([this.jobs.close(), this.tasks.close(), this.heartbeat.then(() => roster.leave(id))]);
    await Promise.race([handOver.catch(() => undefined), sleep(CLOSING_MS, undefined, { ref: false })]);
    await threads.close();
    link.close();
  }

  private async beat(): Promise<void> {
    const { id, engine, settings, threads, roster, closing, redis, keys } = this.context;
    const offers = new Offers(redis, keys);
    while (!closing.aborted) {
      const info = {
        id,
        version: VERSION,
        format: FORMAT_VERSION,
        engine,
        threads: settings.threads,
        busyThreads: threads.busy,
        jobs: this.jobs.running,
        models: this.models.map((model) => model.id),
      };
      await offers.publish(this.models).catch(() => undefined);
      await roster.refresh({ info, lastsMs: Math.round(1000 * settings.leaseSeconds) }).catch(() => undefined);
      await sleep(HEARTBEAT_MS, undefined, { signal: closing }).catch(() => undefined);
    }
  }
}
