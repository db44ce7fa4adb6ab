// The commands serve, api and worker.
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Redis } from "ioredis";
import { type Logger, pino } from "pino";
import { Metrics } from "../jobs/metrics.js";
import type { RedisSettings } from "../jobs/redis/address.js";
import { startPrivateRedis } from "../jobs/redis/private-redis.js";
import { vetRedis } from "../jobs/redis/vetting.js";
import { WorkerNode } from "../jobs/worker/node.js";
import { FolderCatalog } from "../models/folder/catalog.js";
import type { ModelDefinition } from "../models/model.js";
import { invalid } from "../platform/errors.js";
import { sourceStack } from "../platform/stack.js";
import {
  type ApiFlags,
  type MetricsFlags,
  type PrivateRedisFlags,
  type SharedFlags,
  type WorkerFlags,
  limitsFrom,
} from "./options.js";

const EXAMPLE_JOB = '{"model":"normal","data":[1.2,0.4,2.1,1.7,0.9,1.5,2.4,0.8]}';

/** What a process has started, in order. It is stopped in reverse. */
class Process {
  readonly log: Logger;
  readonly metrics: Metrics = new Metrics().withProcessMetrics();
  /** The operator's, read once before any role starts. */
  models: ModelDefinition[] = [];
  /** The folder for bulk data, if this process is given one. */
  store: string | undefined;
  private isVetted: boolean = false;
  private readonly stops: (() => Promise<unknown>)[] = [];

  constructor(private readonly flags: SharedFlags) {
    const err = (error: Error): object => ({ ...pino.stdSerializers.err(error), stack: sourceStack(error) });
    this.log = pino({ level: flags.logLevel, serializers: { err } }, pino.destination(2));
  }

  onStop(stop: () => Promise<unknown>): void {
    this.stops.unshift(stop);
  }

  /** Starts the roles, and stops them on SIGTERM or SIGINT, or if one cannot start. */
  async run(start: () => Promise<void>): Promise<void> {
    const signalled = Promise.race([once(process, "SIGTERM"), once(process, "SIGINT")]);
    try {
      if (this.flags.store !== undefined) this.useStore(this.flags.store);
      await this.readModels();
      await start();
      await signalled;
      this.log.info("Stopping");
    } finally {
      for (const stop of this.stops) await stop();
    }
  }

  useStore(folder: string, mode?: number): void {
    try {
      mkdirSync(folder, { recursive: true, ...(mode && { mode }) });
    } catch (error) {
      throw invalid(
        "--store",
        `Cannot make ${folder} (${(error as NodeJS.ErrnoException).code}). Give a folder that this user may write to.`,
      );
    }
    this.store = folder;
  }

  /** Refuses a Redis that can be reached and cannot do the work. */
  async redisSettings(fallback?: string): Promise<RedisSettings> {
    const url = givenRedis(this.flags) ?? fallback;
    if (url === undefined)
      throw invalid(
        "--redis",
        "This command needs a Redis. Give its URL, or use `posterity serve`, which starts its own.",
      );
    const settings = { url, prefix: this.flags.redisPrefix, caFile: this.flags.redisCa };
    const findings = await vetRedis(settings);
    if (findings?.faults.length) throw invalid("--redis", findings.faults.join(" "));
    for (const warning of findings?.warnings ?? []) this.log.warn(warning);
    this.isVetted = findings !== null;
    return settings;
  }

  /** A restart or a failover may bring other settings. */
  keepVetting(redis: Redis, settings: RedisSettings): void {
    let said = "";
    const vet = async (): Promise<void> => {
      const findings = await vetRedis(settings);
      if (!findings || said === (said = JSON.stringify(findings))) return;
      for (const fault of findings.faults) this.log.error(fault);
      for (const warning of findings.warnings) this.log.warn(warning);
    };
    redis.on("ready", () => void vet());
    if (redis.status === "ready" && !this.isVetted) void vet();
  }

  private async readModels(): Promise<void> {
    if (this.flags.models === undefined) return;
    this.models = await new FolderCatalog(this.flags.models).loadAll((model, fault) => {
      this.log.error({ model, fault }, "A model is faulty, and is left out");
    });
    this.log.info({ models: this.models.map(({ manifest }) => manifest.name) }, "Models read");
  }
}

function givenRedis({ redis }: SharedFlags): string | undefined {
  return [redis, process.env.REDIS_URL].find(Boolean);
}

function explainListening(flag: string, host: string, port: number): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw invalid(
      flag,
      `Cannot listen on ${host} port ${port} (${error.code ?? error.message}). Choose another, or stop what is using it.`,
    );
  };
}

/** Checks who may call before anything is started, and returns the function that starts the API. */
async function prepareApi(
  self: Process,
  flags: SharedFlags & ApiFlags,
): Promise<(redis: RedisSettings) => Promise<void>> {
  // A worker has no use for the web framework, so it is loaded only here.
  const [{ buildApi }, { isLoopback, parseApiKeys }, { parseBasePath }, { JobService }] = await Promise.all([
    import("../api/app.js"),
    import("../api/access.js"),
    import("../api/public-path.js"),
    import("../jobs/service.js"),
  ]);
  const { host, port, retentionSeconds } = flags;
  const basePath = parseBasePath(flags.basePath ?? "");
  const access = { keys: parseApiKeys(process.env.POSTERITY_API_KEYS ?? ""), isLocal: isLoopback(host) };
  if (!access.isLocal && access.keys.length === 0 && flags.allowNoKeys !== "true") {
    throw invalid(
      "--host",
      `On ${host}, anyone who can reach this machine could use the service. Set POSTERITY_API_KEYS to name:secret, or insist with --allow-no-keys.`,
    );
  }
  return async (redis) => {
    const limits = limitsFrom(flags);
    const service = new JobService(
      { redis, store: self.store, limits, retentionSeconds, models: self.models },
      self.metrics,
      self.log,
    );
    self.onStop(() => service.close());
    const [api] = await Promise.all([
      buildApi({ service, metrics: self.metrics, access, limits, basePath, log: self.log }),
      service.ready(),
    ]);
    self.keepVetting(service.redis, redis);
    self.onStop(() => api.close());
    await api
      .listen({ host, port, listenTextResolver: () => "Listening" })
      .catch(explainListening("--port", host, port));
    const url = `http://${host.includes(":") ? `[${host}]` : host}:${(api.server.address() as AddressInfo).port}`;
    const key = access.keys.length > 0 ? ` -H "Authorization: Bearer $POSTERITY_API_KEY"` : "";
    console.log(`Posterity is listening on ${url} (API docs at ${url}/docs). Run an example job with:\n`);
    console.log(
      `  curl -s ${url}/v1/jobs${key} -H 'Content-Type: application/json' -H 'Prefer: wait=30' -d '${EXAMPLE_JOB}'\n`,
    );
    console.log(`Then fetch its posterior from ${url}/v1/jobs/ID/result.`);
  };
}

function startWorker(self: Process, flags: SharedFlags & WorkerFlags, redis: RedisSettings): WorkerNode {
  const { threads, coordinators, leaseSeconds, checkpointSeconds } = flags;
  const worker = new WorkerNode(
    {
      redis,
      store: self.store,
      threads,
      coordinators,
      leaseSeconds,
      checkpointSeconds,
      modelsFolder: flags.models,
      models: self.models,
    },
    self.metrics,
    self.log,
  );
  self.onStop(() => worker.close());
  return worker;
}

async function serveMetrics(self: Process, worker: WorkerNode, host: string, port: number): Promise<number> {
  const { registry, redisUp } = self.metrics;
  const server = createServer((request, response) => {
    const path = request.url?.split("?")[0];
    redisUp.set(Number(worker.isConnected));
    if (path === "/metrics")
      void registry
        .metrics()
        .then((text) => response.writeHead(200, { "content-type": registry.contentType }).end(text));
    else if (path === "/healthz")
      response.writeHead(200, { "content-type": "application/json" }).end('{"status":"ok"}');
    else response.writeHead(404).end("This port serves /metrics and /healthz.\n");
  });
  await once(server.listen(port, host), "listening").catch(explainListening("--metrics-port", host, port));
  self.onStop(() => Promise.resolve(server.close()));
  return (server.address() as AddressInfo).port;
}

export function serve(flags: SharedFlags & ApiFlags & WorkerFlags & PrivateRedisFlags): Promise<void> {
  const self = new Process(flags);
  return self.run(async () => {
    const startApi = await prepareApi(self, flags);
    const own = givenRedis(flags) === undefined ? await startPrivateRedis(flags.dataDir, flags, self.log) : undefined;
    if (own) self.onStop(() => own.stop());
    if (own && self.store === undefined) self.useStore(join(flags.dataDir, "store"), 0o700);
    const redis = await self.redisSettings(own?.url);
    startWorker(self, flags, redis);
    await startApi(redis);
  });
}

export function api(flags: SharedFlags & ApiFlags): Promise<void> {
  const self = new Process(flags);
  return self.run(async () => (await prepareApi(self, flags))(await self.redisSettings()));
}

export function worker(flags: SharedFlags & WorkerFlags & MetricsFlags): Promise<void> {
  const self = new Process(flags);
  return self.run(async () => {
    const redis = await self.redisSettings();
    const node = startWorker(self, flags, redis);
    const metricsPort =
      flags.metricsPort === undefined
        ? undefined
        : await serveMetrics(self, node, flags.metricsHost, flags.metricsPort);
    await node.ready();
    self.keepVetting(node.context.redis, redis);
    node.context.log.info({ threads: flags.threads, engine: node.context.engine, metricsPort }, "Worker ready");
  });
}
