// A running service, and the ways of harming it. Each fault mends what an operator or a supervisor would.
import { spawnSync } from "node:child_process";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import type { Random } from "../../src/stats/random/random.js";
import type { Cluster, Spawned } from "../cluster.js";
import type { Relay } from "../relay.js";
import { Replicated } from "../replicated.js";

const LEASE_SECONDS = 2;
const WORKER_FLAGS: string[] = ["--lease-seconds", String(LEASE_SECONDS), "--checkpoint-seconds", "0.1"];
/** The setting under which a 202 outlives a kill of Redis. */
const REDIS_FLAGS: string[] = ["--appendfsync", "always"];
/** 10 Mbit/s. */
const SLOW_BYTES_PER_SECOND = 1.25e6;
/** It is part of util-linux. Without it the store is never filled. */
const HAS_PRLIMIT: boolean = spawnSync("prlimit", ["--version"]).status === 0;

export class Victim {
  private constructor(
    private readonly cluster: Cluster,
    private readonly pair: Replicated,
    /** Every process reaches the primary through it. */
    private readonly relay: Relay,
    private readonly flags: string[],
    public api: Spawned & { url: string },
    private readonly workers: Spawned[],
  ) {}

  static async start(cluster: Cluster): Promise<Victim> {
    const [pair, relay] = await Promise.all([Replicated.start(cluster, ...REDIS_FLAGS), cluster.relay()]);
    const flags = ["--redis", relay.socket, "--store", join(cluster.folder, "disk", "store")];
    const [api, ...workers] = await Promise.all([
      cluster.api(flags),
      cluster.worker([...flags, ...WORKER_FLAGS]),
      cluster.worker([...flags, ...WORKER_FLAGS]),
    ]);
    return new Victim(cluster, pair, relay, flags, api, workers);
  }

  /** `random` chooses the target and the length of the harm. */
  faults(random: Random): Record<string, () => Promise<unknown>> {
    const { pair, relay, cluster } = this;
    const worker = random.integer(this.workers.length);
    const milliseconds = random.uniform(200, 2000 * LEASE_SECONDS);
    const awhile = async <Setting>(set: (to: Setting) => unknown, harmful: Setting, sound: Setting): Promise<void> => {
      await set(harmful);
      await sleep(milliseconds);
      await set(sound);
    };
    const freeze = ({ child }: Spawned): Promise<void> =>
      awhile((signal: NodeJS.Signals) => child.kill(signal), "SIGSTOP", "SIGCONT");
    const limitFiles = (bytes: string): void => {
      for (const { child } of [this.api, ...this.workers])
        spawnSync("prlimit", [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
    };
    const disks = ["disk", "unmounted"].map((name) => join(cluster.folder, name));
    return {
      "kill a worker": () => this.replace(worker, "SIGKILL"),
      "kill every worker": () => Promise.all(this.workers.map((_, i) => this.replace(i, "SIGKILL"))),
      "stop a worker": () => this.replace(worker, "SIGTERM"),
      "pause a worker": () => freeze(this.workers[worker]),
      "freeze Redis": () => freeze(pair.primary.server),
      "kill Redis": async () => {
        await pair.primary.server.stop();
        await sleep(milliseconds / 4);
        await pair.restartPrimary();
      },
      "fill Redis": () => awhile((bytes) => this.inRedis((redis) => redis.config("SET", "maxmemory", bytes)), 1, 0),
      "fail over": async () => {
        await pair.failOver();
        await sleep(milliseconds / 4);
        relay.target = pair.primary.home.socket;
      },
      "slow the link": () => awhile((rate) => (relay.bytesPerSecond = rate), SLOW_BYTES_PER_SECOND, Infinity),
      "take the store away": () => awhile((to) => renameSync(disks[1 - to], disks[to]), 1, 0),
      ...(HAS_PRLIMIT && { "fill the store": () => awhile(limitFiles, "1000", "unlimited") }),
      "kill the API": async () => {
        await this.api.stop();
        this.api = await cluster.api(this.flags);
      },
    };
  }

  inRedis<T>(body: (redis: Redis) => Promise<T>): Promise<T> {
    return this.pair.primary.home.inRedis(body);
  }

  /** Processes that ended though no fault ended them, each with its last words. */
  casualties(): string[] {
    return [this.pair.primary.server, this.api, ...this.workers]
      .filter(({ hasExited }) => hasExited)
      .map(({ stderr }) => stderr.slice(-2000));
  }

  close(): Promise<void> {
    return this.pair.close();
  }

  private async replace(index: number, signal: NodeJS.Signals): Promise<void> {
    await this.workers[index].stop(signal);
    this.workers[index] = await this.cluster.worker([...this.flags, ...WORKER_FLAGS]);
  }
}
