// What a key has uploaded of one kind, by content-derived id. It is kept until it is deleted.
import { QuotaFull, heedRefusal, termsOf } from "../bulk/admission.js";
import type { BulkStore } from "../bulk/bulk-store.js";
import { LEDGER } from "../bulk/ledger.js";
import { encodedSections } from "../bulk/sections.js";
import type { Limits } from "../limits.js";
import { unavailable } from "../redis/refusals.js";
import { Script } from "../redis/script.js";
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

class NewerUpload extends NewerFormat {
  constructor(id: string, format: number) {
    super(id, format);
    this.message = this.message.replace(/^Job/, "Upload");
  }
}

const PRELUDE = `${LEDGER}
local index, owner = ARGV[2], ARGV[3]
local function clear(id)
  local charged, list = unpack(redis.call("HMGET", index .. ":" .. id, "charged", "body:chunks"))
  redis.call("UNLINK", index .. ":" .. id)
  release(owner, list)
  charge(owner, -(charged or 0))
end
`;

/** Arguments: the index, the owner, the terms of admission, the request as JSON, the head, the body and its chunks. */
const put: Script = new Script(`${PRELUDE}
local terms, request = cjson.decode(ARGV[4]), cjson.decode(ARGV[5])
local charged = #ARGV[6] + #ARGV[7] + #ARGV[8]
if redis.call("HEXISTS", index, request.id) == 0 then
  local entries, total = redis.call("HVALS", index), request.bytes
  if #entries >= request.maxUploads then return "too-many" end
  -- Uploads of format 1 are in no account, and so are counted here.
  for _, entry in ipairs(entries) do total = total + string.match(entry, "^%d+") end
  local refused = total > terms.quota and "over-quota" or refusal(terms, charged, 0)
  if refused then return refused end
end
if not takeDraft(request.draft) then return "lapsed" end
clear(request.id)
charge(owner, charged)
local time = redis.call("TIME")
redis.call("HSET", index .. ":" .. request.id, "format", request.format, "head", ARGV[6], "body", ARGV[7], "body:chunks", ARGV[8], "charged", charged)
redis.call("HSET", index, request.id, string.format("%d %d%06d %s", request.bytes, time[1], time[2], request.name))
`);

/** Arguments: the index, the owner and ids. Returns how many there were. */
const remove: Script = new Script(`${PRELUDE}
for i = 4, #ARGV do clear(ARGV[i]) end
return redis.call("HDEL", index, unpack(ARGV, 4))
`);

export class Shelf {
  constructor(
    private readonly bulk: BulkStore,
    private readonly kind: "models" | "datasets",
    private readonly limits: Limits,
  ) {}

  async put(owner: string, id: string, name: string, { head, body }: Parts): Promise<void> {
    const { bulk, kind } = this;
    const { maxUploads, maxStoredMb: quotaMb } = this.limits;
    const terms = termsOf(owner, { quotaMb }, await bulk.location.recall());
    const draft = await bulk.draft(owner, [{ bytes: body, sections: encodedSections }], { quotaMb });
    const [{ inline, list }] = draft.values;
    const request = { id, name, maxUploads, bytes: head.length + body.length, format: FORMAT_VERSION, draft: draft.id };
    const values = [bulk.keys.prefix, this.index(owner), owner, terms, JSON.stringify(request), head, inline, list];
    const reply = await bulk.commit(draft, put.run(bulk.heavy, ...values));
    heedRefusal(reply, { quotaMb });
    if (reply !== "too-many") return;
    throw new QuotaFull(
      `A key may keep ${maxUploads} ${kind}, and this one would pass that. Delete some with DELETE /v1/${kind}/ID, or have --max-uploads raised.`,
    );
  }

  /** Newest first. */
  async entries(owner: string): Promise<ShelfEntry[]> {
    const index = await this.bulk.redis.hgetall(this.index(owner)).catch(unavailable);
    const entries = Object.entries(index).map(([id, text]) => {
      const [bytes, uploadedAt, name] = text.split(" ");
      return { id, name, bytes: Number(bytes), uploadedAt: Number(uploadedAt) };
    });
    return entries.sort((a, b) => b.uploadedAt - a.uploadedAt);
  }

  /** Null if the owner has no such thing. */
  async read(owner: string, id: string, part: keyof Parts): Promise<Buffer | null> {
    const { format, values } = await this.bulk.readFields(`${this.index(owner)}:${id}`, [part], owner);
    if (format > FORMAT_VERSION) throw new NewerUpload(id, format);
    return values[0];
  }

  /** Each entry with its parsed head. */
  async describe<Head>(owner: string, entries: ShelfEntry[]): Promise<(ShelfEntry & { head: Head })[]> {
    const heads = await Promise.all(entries.map(({ id }) => this.read(owner, id, "head")));
    return entries.flatMap((entry, i) => (heads[i] ? [{ ...entry, head: JSON.parse(String(heads[i])) as Head }] : []));
  }

  /** Whether there was anything to remove. */
  async remove(owner: string, ids: readonly string[]): Promise<boolean> {
    if (ids.length === 0) return false;
    const { redis, keys } = this.bulk;
    return (await remove.run(redis, keys.prefix, this.index(owner), owner, ...ids).catch(unavailable)) !== 0;
  }

  private index(owner: string): string {
    return this.bulk.keys.named("uploads", this.kind, owner);
  }
}
