// Asks a Redis whether it can do what the service needs, before any job depends on that.
import type { Redis } from "ioredis";
import { messageOf } from "../../platform/errors.js";
import { listed } from "../../platform/phrases.js";
import type { RedisSettings } from "./address.js";
import { dial, parseInfo } from "./connection.js";

export interface Findings {
  /** The service cannot work with these. A script that is refused half way would leave a job in no proper state. */
  faults: string[];
  warnings: string[];
}

/** The least rights that a user needs. */
export function leastAcl(prefix: string): string {
  return `~${prefix}:* &${prefix}:* +@read +@write +@scripting +@connection +@transaction +publish +subscribe +time -@dangerous +info`;
}

/** The commands on a key that our scripts and BullMQ's use, by the number of arguments that follow it. */
const COMMANDS: string[] = [
  "del exists get hgetall hvals incr llen lpop scard smembers unlink zcard zpopmin",
  "blpop bzpopmin hdel hexists hget hmget lpos lpush pexpire rpush sadd set srem zrem zscore",
  "hincrby hmset hset hsetnx lrange lrem xtrim zadd zrange zrangebyscore zrevrange zrevrangebyscore",
  "xadd",
];

/** Redis checks a command's rights as a transaction queues it, so nothing here is ever run. */
async function checkRights(redis: Redis, prefix: string, { faults, warnings }: Findings): Promise<void> {
  const key = `${prefix}:probe`;
  const trials: string[][] = [
    ...COMMANDS.flatMap((names, count) =>
      names.split(" ").map((name) => [name, key, ...new Array<string>(count).fill("0")]),
    ),
    ["rpoplpush", key, key],
    ["eval", "", "0"],
    ["evalsha", "", "0"],
    ["time"],
  ];
  const isDenied = ([name, ...values]: string[]): Promise<boolean> =>
    redis.call(name, values).then(
      () => false,
      (error: unknown) => /NOPERM|unknown command/.test(messageOf(error)),
    );
  const cure = `Give its user these rights: ${leastAcl(prefix)}`;
  if (await isDenied(["multi"])) return void warnings.push(`Redis denies MULTI, so its ACL is unchecked. ${cure}`);
  const [isMute, ...denials] = await Promise.all([["publish", `${prefix}:events`, ""], ...trials].map(isDenied));
  const denied = trials.filter((_, i) => denials[i]).map(([name]) => name.toUpperCase());
  if (denied.length > 0) faults.push(`Redis denies ${listed(denied, "and", 8)} on keys under ${prefix}:. ${cure}`);
  if (isMute)
    warnings.push(`Redis denies the channel ${prefix}:events, so waits and event streams lag by a second. ${cure}`);
}

async function checkSettings(redis: Redis, { faults, warnings }: Findings): Promise<void> {
  const info = parseInfo(await redis.info().catch(() => ""));
  // Hosted services often forbid CONFIG.
  const [, fsync] = await redis.config("GET", "appendfsync").catch(() => []);
  const version = info.get("redis_version");
  const policy = info.get("maxmemory_policy") ?? "noeviction";
  if (version === undefined) warnings.push("Redis denies INFO, so its version and memory are unchecked. Allow it.");
  else if (version.localeCompare("6.2", "en", { numeric: true }) < 0)
    faults.push(`Redis is version ${version}. Use 6.2 or later.`);
  if (info.get("cluster_enabled") === "1") faults.push("Redis Cluster is not supported. Use one primary.");
  if (policy !== "noeviction")
    warnings.push(`Redis evicts keys when full (${policy}), which can lose jobs. Set maxmemory-policy noeviction.`);
  if (info.get("maxmemory") === "0")
    warnings.push("Redis has no limit on memory, so its host would run out before any job is refused. Set maxmemory.");
  if (info.get("aof_enabled") === "0")
    warnings.push("Redis keeps no append-only file, so a restart loses recent jobs. Set appendonly yes.");
  else if (fsync === "no")
    warnings.push(
      "Redis never syncs its file, so a power cut can lose about 30 seconds of jobs. Set appendfsync everysec or always.",
    );
}

/** Null if Redis cannot be reached, which the lasting connections will report. */
export async function vetRedis(settings: RedisSettings): Promise<Findings | null> {
  const once = { retryStrategy: null, sentinelRetryStrategy: () => null, connectTimeout: 2000, commandTimeout: 2000 };
  const redis = dial(settings, { ...once, enableReadyCheck: false, lazyConnect: true }).on("error", () => undefined);
  const findings: Findings = { faults: [], warnings: [] };
  try {
    if (
      !(await redis.connect().then(
        () => true,
        () => false,
      ))
    )
      return null;
    await checkSettings(redis, findings);
    await checkRights(redis, settings.prefix, findings);
    return findings;
  } finally {
    redis.disconnect();
  }
}
