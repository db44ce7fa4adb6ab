// What a key has uploaded of one kind, by content-derived id. It is kept until it is deleted.
import type { Redis } from "ioredis";
import type { Limits } from "../limits.js";
import { asBuffer, repliesOf } from "../redis/connection.js";
import { unavailable } from "../redis/refusals.js";
import { Script } from "../redis/script.js";
import type { Keys } from "./keys.js";
import { FORMAT_VERSION, NewerFormat } from "./record.js";

export interface ShelfEntry {
  id: string;
  name: string;
  bytes: number;
  /** Of the latest upload of this content, in microseconds. */
  uploadedAt: number;
}

export interface Parts {
  /** JSON that describes it, and is read for lists. */
  head: string;
  body: Uint8Array;
}

export class ShelfFull extends Error {}

class NewerUpload extends NewerFormat {
  constructor(id: string, format: number) {
    super(id, format);
    this.message = this.message.replace(/^Job/, "Upload");
  }
}

/** Arguments: the index, the id, the name, the limits on count and bytes, the format, the head and the body. */
const put: Script = new Script(`
local index, id = ARGV[1], ARGV[2]
local bytes = #ARGV[7] + #ARGV[8]
if redis.call("HEXISTS", index, id) == 0 then
  local entries, total = redis.call("HVALS", index), bytes
  for _, entry in ipairs(entries) do total = total + string.match(entry, "^%d+") end
  if #entries >= tonumber(ARGV[4]) or total > tonumber(ARGV[5]) then return 0 end
end
local time = redis.call("TIME")
redis.call("HSET", index .. ":" .. id, "format", ARGV[6], "head", ARGV[7], "body", ARGV[8])
redis.call("HSET", index, id, string.format("%d %d%06d %s", bytes, time[1], time[2], ARGV[3]))
return 1
`);

export class Shelf {
  /** `bulk` is for values too large for the timeout of `redis`. */
  constructor(
    private readonly connections: { redis: Redis; bulk: Redis; keys: Keys },
    private readonly kind: "models" | "datasets",
    private readonly limits: Limits,
  ) {}

  async put(owner: string, id: string, name: string, { head, body }: Parts): Promise<void> {
    const { maxUploads, maxStoredMb } = this.limits;
    const values = [this.index(owner), id, name, maxUploads, 1e6 * maxStoredMb, FORMAT_VERSION, head, asBuffer(body)];
    if ((await put.run(this.connections.bulk, ...values).catch(unavailable)) === 1) return;
    throw new ShelfFull(
      `A key may keep ${maxUploads} ${this.kind}, of ${maxStoredMb} MB in all, and this one would pass that. Delete some with DELETE /v1/${this.kind}/ID, or have --max-uploads or --max-stored-mb raised.`,
    );
  }

  /** Newest first. */
  async entries(owner: string): Promise<ShelfEntry[]> {
    const index = await this.connections.redis.hgetall(this.index(owner)).catch(unavailable);
    const entries = Object.entries(index).map(([id, text]) => {
      const [bytes, uploadedAt, name] = text.split(" ");
      return { id, name, bytes: Number(bytes), uploadedAt: Number(uploadedAt) };
    });
    return entries.sort((a, b) => b.uploadedAt - a.uploadedAt);
  }

  /** Null if the owner has no such thing. */
  async read(owner: string, id: string, part: keyof Parts): Promise<Buffer | null> {
    const key = `${this.index(owner)}:${id}`;
    const [format, bytes] = await this.connections.bulk.hmgetBuffer(key, "format", part).catch(unavailable);
    if (Number(format) > FORMAT_VERSION) throw new NewerUpload(id, Number(format));
    return bytes;
  }

  /** Each entry with its parsed head. */
  async describe<Head>(owner: string, entries: ShelfEntry[]): Promise<(ShelfEntry & { head: Head })[]> {
    const heads = await Promise.all(entries.map(({ id }) => this.read(owner, id, "head")));
    return entries.flatMap((entry, i) => (heads[i] ? [{ ...entry, head: JSON.parse(String(heads[i])) as Head }] : []));
  }

  /** Whether there was anything to remove. */
  async remove(owner: string, ids: readonly string[]): Promise<boolean> {
    if (ids.length === 0) return false;
    const index = this.index(owner);
    const removal = this.connections.redis
      .multi()
      .hdel(index, ...ids)
      .unlink(ids.map((id) => `${index}:${id}`));
    const [count] = await removal.exec().then(repliesOf).catch(unavailable);
    return count !== 0;
  }

  private index(owner: string): string {
    return this.connections.keys.named("uploads", this.kind, owner);
  }
}
