// A running service, and the ways of harming it. Each fault mends what an operator or a supervisor would.
import { setTimeout as sleep } from "node:timers/promises";
import type { Random } from "../../src/stats/random/random.js";
import { Cluster, type Spawned } from "../cluster.js";

const LEASE_SECONDS = 2;
const WORKER_FLAGS: string[] = ["--lease-seconds", String(LEASE_SECONDS), "--checkpoint-seconds", "0.1"];
/** The setting under which a 202 outlives a kill of Redis. */
const REDIS_FLAGS: string[] = ["--appendfsync", "always"];

export class Victim {
  private constructor(
    readonly cluster: Cluster,
    private redis: Spawned,
    public api: Spawned & { url: string },
    private readonly workers: Spawned[],
  ) {}

  static async start(cluster: Cluster): Promise<Victim> {
    const redis = await cluster.redis(...REDIS_FLAGS);
    const [api, ...workers] = await Promise.all([
      cluster.api(),
      cluster.worker(WORKER_FLAGS),
      cluster.worker(WORKER_FLAGS),
    ]);
    return new Victim(cluster, redis, api, workers);
  }

  /** `random` chooses the target and the length of the harm. */
  faults(random: Random): Record<string, () => Promise<unknown>> {
    const worker = random.integer(this.workers.length);
    const milliseconds = random.uniform(200, 2000 * LEASE_SECONDS);
    const freeze = async ({ child }: Spawned): Promise<void> => {
      child.kill("SIGSTOP");
      await sleep(milliseconds);
      child.kill("SIGCONT");
    };
    const limitMemory = (bytes: number): Promise<unknown> =>
      this.cluster.inRedis((redis) => redis.config("SET", "maxmemory", bytes));
    return {
      "kill a worker": () => this.replace(worker, "SIGKILL"),
      "kill every worker": () => Promise.all(this.workers.map((_, i) => this.replace(i, "SIGKILL"))),
      "stop a worker": () => this.replace(worker, "SIGTERM"),
      "pause a worker": () => freeze(this.workers[worker]),
      "freeze Redis": () => freeze(this.redis),
      "kill Redis": async () => {
        await this.redis.stop();
        await sleep(milliseconds / 4);
        this.redis = await this.cluster.redis(...REDIS_FLAGS);
      },
      "fill Redis": async () => {
        await limitMemory(1);
        await sleep(milliseconds);
        await limitMemory(0);
      },
      "kill the API": async () => {
        await this.api.stop();
        this.api = await this.cluster.api();
      },
    };
  }

  /** Processes that ended though no fault ended them, each with its last words. */
  casualties(): string[] {
    return [this.redis, this.api, ...this.workers]
      .filter(({ hasExited }) => hasExited)
      .map(({ stderr }) => stderr.slice(-2000));
  }

  private async replace(index: number, signal: NodeJS.Signals): Promise<void> {
    await this.workers[index].stop(signal);
    this.workers[index] = await this.cluster.worker(WORKER_FLAGS);
  }
}
