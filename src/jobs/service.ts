// The API's side of the cluster: it stores and enqueues jobs, and reads what workers have made of them.
import { randomUUID } from "node:crypto";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Logger } from "pino";
import type { StoredDraws } from "../engine/messages.js";
import { parseResult } from "../engine/verdict.js";
import { restate } from "../engine/warnings.js";
import { type ModelCatalog, builtInCatalog, joinCatalogs } from "../models/built-in.js";
import type { ModelDefinition } from "../models/model.js";
import { decode, encode } from "../platform/codec.js";
import { bodyDigest } from "./body-digest.js";
import { BulkStore } from "./bulk/bulk-store.js";
import { JobEvents } from "./events.js";
import type { Limits } from "./limits.js";
import type { Metrics } from "./metrics.js";
import { type Sources, planJob } from "./planner.js";
import { JOBS_QUEUE, jobEntry, jobRank, keepQueuesMoving, openQueue } from "./queues.js";
import type { RedisSettings } from "./redis/address.js";
import { Link } from "./redis/connection.js";
import { unavailable } from "./redis/refusals.js";
import { type JobStatus, statusOf } from "./status.js";
import { JobStore } from "./store/job-store.js";
import { Keys } from "./store/keys.js";
import { Offers } from "./store/offers.js";
import { FORMAT_VERSION, type JobFacts, type JobRecord, NewerFormat, isFinal } from "./store/record.js";
import { Roster } from "./store/roster.js";
import { Shelf } from "./store/shelf.js";
import { Upkeep } from "./upkeep.js";
import { UploadedDatasets } from "./uploads/datasets.js";
import { UploadedModels } from "./uploads/models.js";
import { Vitals } from "./vitals.js";
import { Workbench } from "./workbench.js";

export interface ServiceSettings {
  redis: RedisSettings;
  /** The folder for bulk data. */
  store?: string | undefined;
  limits: Limits;
  /** How long a finished job is kept. */
  retentionSeconds: number;
  /** Those in this process's models folder. */
  models?: readonly ModelDefinition[];
}

export interface SubmitOptions {
  idempotencyKey?: string | undefined;
  requestId: string;
  /** For work that runs as a job does, but is not a fit. */
  planner?: typeof planJob;
}

export type Submitted = { outcome: "created" | "repeated"; record: JobRecord } | { outcome: "conflict" | "full" };

/** A coordinator has this long to stop and save its partial result before a cancel ends the job without it. */
const CANCEL_MS = 1700;

export class JobService {
  readonly keys: Keys;
  /** Fails at once when Redis is away. */
  readonly redis: Redis;
  readonly store: JobStore;
  readonly events: JobEvents;
  readonly roster: Roster;
  readonly vitals: Vitals;
  readonly builtIns: ModelCatalog = builtInCatalog();
  readonly models: UploadedModels;
  readonly datasets: UploadedDatasets;
  private readonly link: Link;
  private readonly queue: Queue<null>;
  private readonly upkeep: Upkeep;
  private readonly offers: Offers;
  private readonly workbench: Workbench = new Workbench();
  private readonly operators: ModelCatalog = {
    find: async (reference) => {
      const matches = ({ id, manifest }: ModelDefinition): boolean => id === reference || manifest.name === reference;
      // A worker that has just started is not yet in the reading that polls share.
      return (
        (await this.operatorModels()).find(matches) ??
        (await this.offers.of(await this.roster.refresh().catch(unavailable))).find(matches)
      );
    },
    names: async () => (await this.operatorModels()).map(({ manifest }) => manifest.name),
  };

  constructor(
    readonly settings: ServiceSettings,
    private readonly metrics: Metrics,
    private readonly log: Logger,
  ) {
    this.keys = new Keys(settings.redis.prefix);
    this.link = new Link(settings.redis, log);
    const bulk = new BulkStore(this.link, "impatient", this.keys, settings.store);
    this.redis = bulk.redis;
    keepQueuesMoving(this.redis, this.keys);
    this.store = new JobStore(bulk);
    this.events = new JobEvents(this.link, this.store);
    this.roster = new Roster(this.redis, this.keys);
    this.queue = openQueue(JOBS_QUEUE, this.redis, this.keys);
    this.upkeep = new Upkeep(bulk, this.queue, metrics, log);
    this.vitals = new Vitals(this.link, this.redis, this.store, this.roster, metrics);
    this.offers = new Offers(this.redis, this.keys);
    const { limits } = settings;
    this.models = new UploadedModels(new Shelf(bulk, "models", limits), joinCatalogs(this.builtIns, this.operators));
    this.datasets = new UploadedDatasets(new Shelf(bulk, "datasets", limits), limits.maxDataValues);
  }

  async ready(): Promise<void> {
    await this.link.ready();
  }

  /** This process's own, and then the other versions and models that live workers have. */
  async operatorModels(): Promise<ModelDefinition[]> {
    const own = this.settings.models ?? [];
    const offered = await this.offers.of(await this.vitals.workers());
    return [...own, ...offered.filter((definition) => !own.some(({ id }) => id === definition.id))];
  }

  /** What the jobs of one owner may name. */
  sources(owner: string): Sources {
    return {
      models: joinCatalogs(this.builtIns, this.models.catalog(owner), this.operators),
      dataset: (id) => this.datasets.sheet(owner, id),
      artifact: async (jobId) => {
        const record = await this.find(owner, jobId);
        const [artifact] = record && isFinal(record.state) ? await this.store.readLarge(jobId, "artifact") : [];
        return artifact?.length ? decode(artifact) : undefined;
      },
      finished: async (jobId) => {
        const record = await this.find(owner, jobId);
        if (!record || !isFinal(record.state) || record.state === "failed") return undefined;
        const [result, draws] = await Promise.all([this.result(record), this.draws(record)]);
        return result && draws ? { result: parseResult(result), draws } : undefined;
      },
    };
  }

  submit(owner: string, body: unknown, options: SubmitOptions): Promise<Submitted> {
    return this.workbench.use(owner, this.sources(owner), (sources) => this.accept(owner, body, sources, options));
  }

  /** Null also for another owner's job. */
  async find(owner: string, id: string): Promise<JobRecord | null> {
    const record = await this.store.read(id);
    if (record?.owner !== owner) return null;
    if (record.format > FORMAT_VERSION) throw new NewerFormat(id, record.format);
    return record;
  }

  async status(record: JobRecord): Promise<JobStatus> {
    return statusOf(record, isFinal(record.state) ? [] : await this.vitals.workers());
  }

  /** The job once it is final, or as it stands when `signal` aborts. Null if it is deleted meanwhile. */
  async waitFor(record: JobRecord, signal: AbortSignal): Promise<JobRecord | null> {
    let latest = record;
    for await (latest of this.events.watch(record.id, signal)) if (isFinal(latest.state)) return latest;
    return signal.aborted ? latest : null;
  }

  async cancel(record: JobRecord): Promise<JobRecord | null> {
    let endedHere = await this.store.cancel(record.id);
    const stopped = await this.waitFor(record, AbortSignal.timeout(CANCEL_MS));
    if (stopped && !isFinal(stopped.state)) endedHere = await this.store.cancel(record.id, true);
    if (endedHere) this.metrics.jobs.inc({ method: record.method, outcome: "cancelled" });
    await this.dequeue(record.id);
    return this.store.read(record.id);
  }

  async remove(id: string): Promise<void> {
    await this.store.remove(id);
    await this.dequeue(id);
  }

  /** The result's JSON. A job that was cancelled with no coordinator to say so still holds one that reads as running. */
  async result(record: JobRecord): Promise<string | null> {
    const [stored] = await this.store.readLarge(record.id, "result");
    if (!stored) return null;
    const result = parseResult(stored.toString());
    return JSON.stringify(record.state === "cancelled" ? restate(result, "cancelled") : result);
  }

  async draws(record: JobRecord): Promise<StoredDraws | null> {
    const [stored] = await this.store.readLarge(record.id, "draws");
    return stored && (decode(stored) as StoredDraws);
  }

  async close(): Promise<void> {
    this.upkeep.stop();
    await Promise.all([this.queue.close(), this.datasets.close()]);
    this.link.close();
  }

  private async accept(
    owner: string,
    body: unknown,
    sources: Sources,
    { idempotencyKey, requestId, planner = planJob }: SubmitOptions,
  ): Promise<Submitted> {
    const idempotency =
      idempotencyKey === undefined ? undefined : { key: idempotencyKey, bodyDigest: bodyDigest(body) };
    // A repeat is answered before it is planned, since the model or data set that it names may be gone by now.
    const earlier = idempotency && (await this.store.findIdempotent(owner, idempotency.key));
    if (earlier)
      return earlier.bodyDigest === idempotency.bodyDigest ? this.repeated(earlier.id) : { outcome: "conflict" };

    const { limits, retentionSeconds } = this.settings;
    let drawBytes = 0;
    const onDraws = (bytes: number): void => void (drawBytes = Math.max(drawBytes, bytes));
    const { plan, labels, priority, requires } = await planner(body, { sources, limits, onDraws });
    const model = plan.problem.model?.definition.manifest.name ?? null;
    const facts: JobFacts = {
      method: plan.method.name,
      model,
      requires,
      seed: plan.seed,
      labels,
      priority,
      secondsAllowed: plan.budget.seconds,
      requestId,
    };
    const id = randomUUID();
    const created = await this.store.create({
      id,
      owner,
      facts,
      plan: encode(plan),
      drawBytes,
      quotaMb: limits.maxStoredMb,
      retentionMs: Math.round(1000 * retentionSeconds),
      maxUnfinished: limits.maxQueuedJobs,
      idempotency,
    });
    if (created.outcome === "repeated") return this.repeated(created.id);
    if (created.outcome !== "created") return { outcome: created.outcome === "full" ? "full" : "conflict" };

    // The job is safe once it is stored: if it does not reach the queue now, the upkeep puts it there.
    await this.queue
      .add(...jobEntry(id, jobRank(priority, created.backlog)))
      .catch(this.link.noting("A job will be enqueued later"));
    this.metrics.submitted.inc({ method: facts.method });
    this.log.info({ jobId: id, reqId: requestId, owner, method: facts.method }, "Job accepted");
    return created;
  }

  private async repeated(id: string): Promise<Submitted> {
    const record = await this.store.read(id);
    return record ? { outcome: "repeated", record } : { outcome: "conflict" };
  }

  /** An entry that stays behind does no harm: a worker drops it on sight. */
  private async dequeue(id: string): Promise<void> {
    await this.queue.remove(id).catch(this.link.noting("An ended job's entry stays in the queue"));
  }
}
