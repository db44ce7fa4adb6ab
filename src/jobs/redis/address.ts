import { readFileSync } from "node:fs";
import type { RedisOptions } from "ioredis";
import { invalid } from "../../platform/errors.js";

export interface RedisSettings {
  /** redis://, rediss://, either with +sentinel, or the path of a socket. It may hold a user and a password. */
  url: string;
  /** Starts every key, so that services can share one Redis. */
  prefix: string;
  /** A file with the authority that signed the server's certificate. */
  caFile?: string | undefined;
}

const SENTINEL = /^redis(s?)\+sentinel:\/\/(?:([^:@/]*):(.*)@)?([^/@]+)\/([^/?]+)(?:\/(\d+))?(?:\?(.*))?$/;
const SENTINEL_PORT = 26_379;

function throughSentinels(url: string, tls: { ca: Buffer } | undefined): RedisOptions {
  const [, secure, user = "", password = "", hosts, name, db = "0", query] = SENTINEL.exec(url) ?? [];
  const sentinels = hosts?.split(",").map((host) => URL.parse(`redis://${host}`));
  const extras = new URLSearchParams(query);
  if (!sentinels?.every((sentinel) => sentinel !== null))
    throw invalid("--redis", "Write it as redis+sentinel://[USER:PASSWORD@]HOST:PORT,HOST:PORT/NAME.");
  if ([...extras.keys()].some((key) => !/^sentinel(Username|Password)$/.test(key)))
    throw invalid("--redis", "After the ? of a Sentinel URL, give only sentinelUsername and sentinelPassword.");
  return {
    sentinels: sentinels.map(({ hostname, port }) => ({
      host: hostname.replace(/^\[|]$/g, ""),
      port: Number(port) || SENTINEL_PORT,
    })),
    name: decodeURIComponent(name),
    db: Number(db),
    username: decodeURIComponent(user),
    password: decodeURIComponent(password),
    ...Object.fromEntries(extras),
    ...((secure || tls) && { tls: tls ?? {}, sentinelTLS: tls ?? {}, enableTLSForSentinelMode: true }),
    // Leaves the old primary when a sentinel announces a new one, and not only once the old one refuses a write.
    failoverDetector: true,
    sentinelCommandTimeout: 2000,
  };
}

/** What ioredis takes: a URL or a path, which is empty if sentinels know it, and options. No message repeats the URL. */
export function addressOf({ url, caFile }: RedisSettings): [string, RedisOptions] {
  const tls = caFile === undefined ? undefined : { ca: readFileSync(caFile) };
  if (/^rediss?\+sentinel:/.test(url)) return ["", throughSentinels(url, tls)];
  if (/^(rediss?:\/\/|unix:\/\/|\/)/.test(url)) return [url.replace(/^unix:\/\//, ""), tls ? { tls } : {}];
  throw invalid(
    "--redis",
    "Give a URL that starts with redis://, rediss:// or redis+sentinel://, or the absolute path of a socket.",
  );
}
