// Real processes on loopback for the tests, the chaos run and the benchmark: a Redis, APIs and workers.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { ping } from "../src/jobs/redis/folder-lock.js";
import { packagePath } from "../src/platform/package.js";
import { Relay } from "./relay.js";

/** Waits for a condition, and returns its value. The time limit only ends a wait that would never end. */
export async function until<T>(
  what: string,
  probe: () => T | Promise<T>,
  seconds: number = 120,
): Promise<NonNullable<Exclude<T, false>>> {
  const deadline = performance.now() + 1000 * seconds;
  for (let pause = 5; performance.now() < deadline; pause = Math.min(100, 1.5 * pause)) {
    const value = await probe();
    if (value) return value as NonNullable<Exclude<T, false>>;
    await sleep(pause);
  }
  throw new Error(`Gave up waiting for ${what}`);
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

export class Spawned {
  readonly child: ChildProcess;
  /** Its exit code, or null if a signal ended it. */
  readonly exited: Promise<number | null>;
  stdout: string = "";
  stderr: string = "";
  hasExited: boolean = false;

  constructor(command: string, flags: readonly string[], environment: NodeJS.ProcessEnv = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(POSTERITY_|REDIS_URL)/.test(name));
    this.child = spawn(command, flags, {
      env: { ...Object.fromEntries(inherited), ...environment },
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.child.stdout?.setEncoding("utf8").on("data", (text: string) => (this.stdout += text));
    this.child.stderr?.setEncoding("utf8").on("data", (text: string) => (this.stderr += text));
    this.exited = once(this.child, "close").then(([code]) => {
      this.hasExited = true;
      return code as number | null;
    });
  }

  /** The first match of a pattern in its output, once there is one. */
  says(pattern: RegExp): Promise<RegExpExecArray> {
    return until(String(pattern), () => {
      const match = pattern.exec(this.stdout + this.stderr);
      if (!match && this.hasExited)
        throw new Error(`The process ended without saying ${pattern}:\n${this.stdout}${this.stderr}`);
      return match;
    });
  }

  stop(signal: NodeJS.Signals = "SIGKILL"): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}

/** Runs the built command. */
export function posterity(
  flags: readonly string[],
  environment?: NodeJS.ProcessEnv,
  checkout: string = packagePath(),
): Spawned {
  return new Spawned(process.execPath, [join(checkout, "dist", "posterity.js"), ...flags], environment);
}

export async function urlOf(server: Spawned): Promise<string> {
  return (await server.says(/listening on (http:\S+)/))[1];
}

export class Cluster {
  readonly folder: string = mkdtempSync(join(tmpdir(), "posterity-"));
  readonly socket: string = join(this.folder, "redis.sock");
  private readonly started: Spawned[] = [];
  private readonly relays: Relay[] = [];

  /** `checkout` is the built package whose processes are started. By default, this one. */
  constructor(private readonly checkout?: string) {}

  /** May be called again after a kill, and then finds its data. */
  async redis(...flags: string[]): Promise<Spawned> {
    const settings = [
      "--port",
      "0",
      "--unixsocket",
      this.socket,
      "--dir",
      this.folder,
      "--appendonly",
      "yes",
      "--save",
      "",
    ];
    const server = this.own(new Spawned("redis-server", [...settings, ...flags]));
    await until("Redis", async () => {
      if (server.hasExited) throw new Error(`Redis did not start:\n${server.stdout}${server.stderr}`);
      return /^(\+PONG|-NOAUTH)/.test((await ping(this.socket)) ?? "");
    });
    return server;
  }

  async api(flags: string[] = [], environment?: NodeJS.ProcessEnv): Promise<Spawned & { url: string }> {
    const server = this.own(
      posterity(["api", "--port", "0", "--redis", this.socket, ...flags], environment, this.checkout),
    );
    return Object.assign(server, { url: await urlOf(server) });
  }

  /** One thread, unless the flags say otherwise. */
  async worker(flags: string[] = [], environment?: NodeJS.ProcessEnv): Promise<Spawned & { metricsUrl: string }> {
    const worker = this.own(
      posterity(
        ["worker", "--threads", "1", "--metrics-port", "0", "--redis", this.socket, ...flags],
        environment,
        this.checkout,
      ),
    );
    const [, port] = await worker.says(/"metricsPort":(\d+)/);
    return Object.assign(worker, { metricsUrl: `http://127.0.0.1:${port}/metrics` });
  }

  /** Uses a connection of its own, so that it works across restarts. */
  async inRedis<T>(body: (redis: Redis) => Promise<T>): Promise<T> {
    const redis = new Redis(this.socket).on("error", () => undefined);
    return body(redis).finally(() => redis.disconnect());
  }

  /** Another way to this cluster's Redis. Give its `socket` to a process as --redis. */
  relay(): Promise<Relay> {
    const relay = new Relay(join(this.folder, `relay-${this.relays.length}.sock`), this.socket);
    this.relays.push(relay);
    return relay.listen();
  }

  /** The lines of level "error" that its processes have logged. */
  errorsLogged(): string[] {
    return this.started.flatMap(({ stderr }) => stderr.split("\n").filter((line) => line.startsWith('{"level":50')));
  }

  /** Has a process ended with the cluster. */
  own(spawned: Spawned): Spawned {
    this.started.push(spawned);
    return spawned;
  }

  async close(): Promise<void> {
    await Promise.all(this.started.map((spawned) => spawned.stop()));
    for (const relay of this.relays) relay.close();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 10 });
  }
}

/** The sum of a metric's series whose labels contain the given text. */
export async function readMetric(url: string, name: string, labels: string = ""): Promise<number> {
  // A busy server may close an idle connection just as it is used again.
  const lines = (await (await fetch(url, { headers: { connection: "close" } })).text()).split("\n");
  return lines
    .filter((line) => line.split(/[{ ]/)[0] === name && line.includes(labels))
    .reduce((total, line) => total + Number(line.split(" ").at(-1)), 0);
}
