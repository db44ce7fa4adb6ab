// Flags of the commands. Each server setting can also come from a POSTERITY_* variable.
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { InvalidArgumentError, Option } from "commander";
import { DATE_ORDERS } from "../data/date-text.js";
import { DELIMITERS } from "../data/read-options.js";
import { DEFAULT_LIMITS, type Limits } from "../jobs/limits.js";

function readOr(path: string): string {
  try {
    return readFileSync(path, "utf8").trim();
  } catch {
    return "";
  }
}

/** The cores available, within a container's CPU quota under either version of cgroups. */
export function availableCores(read: (path: string) => string = readOr): number {
  const [quota, period] = (
    read("/sys/fs/cgroup/cpu.max") ||
    `${read("/sys/fs/cgroup/cpu/cpu.cfs_quota_us")} ${read("/sys/fs/cgroup/cpu/cpu.cfs_period_us")}`
  )
    .split(" ")
    .map(Number);
  return Math.min(availableParallelism(), quota > 0 && period > 0 ? Math.ceil(quota / period) : Infinity);
}

function numberIn(low: number, high: number, whole: boolean = true): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (value >= low && value <= high && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${whole ? "whole " : ""}number from ${low} to ${high}.`);
  };
}

function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`POSTERITY_${option.name().toUpperCase().replaceAll("-", "_")}`);
}

export function threadsOption(): Option {
  return setting("--threads <n>", "simulations at once")
    .argParser(numberIn(1, 1024))
    .default(availableCores(), "the cores available");
}

export function modelsOption(): Option {
  return setting("--models <dir>", "the operator's models, one folder each");
}

export const LANGUAGES = ["assemblyscript", "typescript", "python", "r"] as const;
export type Language = (typeof LANGUAGES)[number];

export function dataOptions(): Option[] {
  return [
    new Option("--data <file>", "observed data from a CSV, TSV, JSON or xlsx file, in place of the job's"),
    new Option("--header <row>", "its row of names, or 0 for none").argParser(numberIn(0, 1e6)),
    new Option("--delimiter <name>", "what separates its cells").choices(DELIMITERS),
    new Option("--decimal <mark>", "its decimal mark").choices(["point", "comma"]),
    new Option("--date-order <order>", "how to read its dates, such as 03/04/2024").choices(DATE_ORDERS),
    new Option("--encoding <name>", "its code page, if it is not Unicode"),
    new Option("--sheet <name>", "the sheet of a workbook"),
  ];
}

export interface SharedFlags {
  redis?: string;
  redisPrefix: string;
  redisCa?: string;
  store?: string;
  models?: string;
  logLevel: string;
}

export function sharedOptions(): Option[] {
  const prefix = (text: string): string => {
    if (/^[\w.:-]{1,100}$/.test(text)) return text;
    throw new InvalidArgumentError("Use letters, digits, dots, colons, hyphens and underscores.");
  };
  return [
    setting("--redis <url>", "redis://, rediss://, redis+sentinel:// or a socket's path; also REDIS_URL"),
    setting("--redis-prefix <text>", "starts every Redis key").argParser(prefix).default("posterity"),
    setting("--redis-ca <file>", "the authority that signed Redis's TLS certificate"),
    setting("--store <dir>", "a folder for bulk data, shared by all processes; for a private Redis, in --data-dir"),
    modelsOption(),
    setting("--log-level <level>", "the least that is logged")
      .choices(["debug", "info", "warn", "error", "silent"])
      .default("info"),
  ];
}

export interface ApiFlags extends Limits {
  host: string;
  port: number;
  retentionSeconds: number;
  allowNoKeys: string;
  basePath?: string;
}

const LIMITS: Record<keyof Limits, string> = {
  maxBodyMb: "largest JSON body",
  maxDatasetMb: "largest table file",
  maxUploads: "most models, and most data sets, that one key keeps",
  maxStoredMb: "most that one key's jobs, models and data sets may take",
  maxDepth: "deepest nesting in a JSON body",
  maxDataValues: "most values of observed data",
  maxDraws: "most draws in a result",
  maxMemoryMb: "most memory that a method's options may imply",
  maxQueuedJobs: "most unfinished jobs of one key",
  maxRequestsPerMinute: "most requests of one key to one API",
};

export function apiOptions(): Option[] {
  return [
    setting("--host <address>", "where to listen").default("127.0.0.1"),
    setting("--port <n>", "where to listen; 0 picks a free port").argParser(numberIn(0, 65_535)).default(8080),
    setting("--base-path <path>", "the path under which a proxy serves the API, unless it sends X-Forwarded-Prefix"),
    setting("--allow-no-keys [bool]", "listen beyond loopback without POSTERITY_API_KEYS")
      .choices(["true", "false"])
      .preset("true")
      .default("false"),
    setting("--retention-seconds <n>", "how long a finished job is kept")
      .argParser(numberIn(1, 1e10))
      .default(7 * 86_400, "a week"),
    ...Object.entries(LIMITS).map(([name, description]) =>
      setting(`--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} <n>`, description)
        .argParser(numberIn(1, 1e12))
        .default(DEFAULT_LIMITS[name as keyof Limits]),
    ),
  ];
}

export function limitsFrom(flags: ApiFlags): Limits {
  return Object.fromEntries(
    Object.keys(LIMITS).map((name) => [name, flags[name as keyof Limits]]),
  ) as unknown as Limits;
}

export interface WorkerFlags {
  threads: number;
  coordinators: number;
  leaseSeconds: number;
  checkpointSeconds: number;
}

export function workerOptions(): Option[] {
  return [
    threadsOption(),
    setting("--coordinators <n>", "jobs that this worker coordinates at once").argParser(numberIn(1, 256)).default(4),
    setting("--lease-seconds <n>", "how long a silent worker keeps its work")
      .argParser(numberIn(0.5, 3600, false))
      .default(6),
    setting("--checkpoint-seconds <n>", "time between checkpoints")
      .argParser(numberIn(0.05, 3600, false))
      .default(2),
  ];
}

export interface MetricsFlags {
  metricsPort?: number;
  metricsHost: string;
}

export function metricsOptions(): Option[] {
  return [
    setting("--metrics-port <n>", "serve /metrics and /healthz here").argParser(numberIn(0, 65_535)),
    setting("--metrics-host <address>", "where those listen").default("127.0.0.1"),
  ];
}

export interface PrivateRedisFlags {
  dataDir: string;
  fsync: "always" | "everysec";
  redisMemoryMb: number;
}

export function privateRedisOptions(): Option[] {
  return [
    setting("--data-dir <dir>", "home of the private Redis").default(".posterity"),
    setting("--fsync <when>", "when the private Redis syncs its file")
      .choices(["always", "everysec"])
      .default("everysec"),
    setting("--redis-memory-mb <n>", "the private Redis's maxmemory")
      .argParser(numberIn(4, 1e7))
      // Rewriting its file can double what Redis takes, and the threads need the rest.
      .default(
        Math.round(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4e6),
        "a quarter of the memory",
      ),
  ];
}
