// The Redis that `serve` starts when it is given none. It listens only on a socket in a folder that is ours alone.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { invalid } from "../../platform/errors.js";
import { lockFolder, ping } from "./folder-lock.js";

export interface PrivateRedis {
  url: string;
  stop(): Promise<void>;
}

/** Redis takes the shell's place, and a subshell ends it when our end of the pipe closes, even after a kill -9. */
const TETHER = 'exec 3<&0; (read -r _ <&3; kill $$) >/dev/null 2>&1 & exec "$@" </dev/null 3<&-';

const NOT_FOUND =
  "No redis-server is on PATH. Install one (apt install redis-server, dnf install redis, apk add redis or brew install redis), " +
  "point --redis at one that is running, or use `posterity run`, which needs none.";

function findServer(): string {
  const server = ["redis-server", "valkey-server"].find((name) => spawnSync(name, ["--version"]).status === 0);
  if (!server) throw invalid("", NOT_FOUND);
  return server;
}

/** A socket's path is limited to about 100 bytes, so under a deep folder it goes in a temporary one. */
function socketFor(folder: string): string {
  const inside = join(folder, "redis.sock");
  return Buffer.byteLength(inside) < 100 ? inside : join(mkdtempSync(join(tmpdir(), "posterity-")), "redis.sock");
}

export async function startPrivateRedis(
  dataDir: string,
  { fsync, redisMemoryMb }: { fsync: "always" | "everysec"; redisMemoryMb: number },
  log: Logger,
): Promise<PrivateRedis> {
  const server = findServer();
  const folder = resolve(dataDir, "redis");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  chmodSync(folder, 0o700);
  const socket = socketFor(folder);
  const unlock = await lockFolder(folder, socket);
  const logFile = join(folder, "redis.log");
  const settings = {
    port: "0",
    unixsocket: socket,
    unixsocketperm: "600",
    dir: folder,
    appendonly: "yes",
    appendfsync: fsync,
    save: "",
    maxmemory: String(1e6 * redisMemoryMb),
    "maxmemory-policy": "noeviction",
    logfile: logFile,
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]);

  let child: ChildProcess;
  let keepAlive = false;
  const hasExited = (): boolean => child.exitCode !== null || child.signalCode !== null;
  const launch = (): void => {
    // In its own group, a Ctrl-C does not end it before the worker has handed back its jobs.
    child = spawn("sh", ["-c", TETHER, "sh", server, ...flags], {
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
      env: { PATH: process.env.PATH, LC_ALL: "C" },
    });
    child.once("exit", () => {
      if (!keepAlive) return;
      log.error("The private Redis stopped; starting it again");
      setTimeout(() => {
        if (keepAlive) launch();
      }, 250);
    });
  };
  const stop = async (): Promise<void> => {
    keepAlive = false;
    child.stdin?.end();
    if (!hasExited()) await once(child, "exit");
    if (dirname(socket) !== folder) rmSync(dirname(socket), { recursive: true, force: true });
    unlock();
  };

  launch();
  while ((await ping(socket)) !== "+PONG") {
    if (hasExited()) {
      await stop();
      const lastLines = readFileSync(logFile, { encoding: "utf8", flag: "a+" }).trim().split("\n").slice(-3).join("\n");
      throw invalid("--data-dir", `The private Redis did not start in ${folder}. Its log ends:\n${lastLines}`);
    }
    await sleep(10);
  }
  keepAlive = true;
  return { url: socket, stop };
}
