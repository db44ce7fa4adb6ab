// Keeps large values as chunks, each once for a key, in Redis or in the folder. A small value stays in its record.
import { randomBytes } from "node:crypto";
import type { Redis } from "ioredis";
import { together } from "../../engine/batches.js";
import { JobError } from "../../platform/errors.js";
import { type Link, asBuffer } from "../redis/connection.js";
import { StoreUnavailable, unavailable } from "../redis/refusals.js";
import type { Keys } from "../store/keys.js";
import { type Claim, heedRefusal, termsOf } from "./admission.js";
import { type Chunk, chunkId, cutChunks, lengthOf } from "./chunks.js";
import { type Folder, folderTrouble } from "./folder.js";
import * as ledger from "./ledger.js";
import { Location } from "./location.js";
import type { Sectioner } from "./sections.js";

/** A small job's plan and result fit, and so cost no more commands and no file. */
export const INLINE_BYTES = 32 * 1024;
const DRAFT_LIFE_MS = 60_000;
/** Enough to hide a round trip or a sync, and too few to fill a slow link's queue. */
const AT_ONCE = 4;

export interface Value {
  bytes: Uint8Array;
  sections?: Sectioner;
  /** Keeps the chunks of a value that will be stored again with changes. */
  memory?: { chunks: Chunk[] };
}

/** A value as its record holds it: in a field, or as a list of chunks in that field's twin. The other is empty. */
export interface Stored {
  inline: Buffer;
  list: string;
}

export interface Draft {
  /** Empty if every value is inline. */
  id: string;
  values: Stored[];
  /** Gives up the chunks, unless a record has taken them. */
  close(): void;
}

export class DataLost extends JobError {
  constructor(name: string) {
    super(
      "data-lost",
      `Stored data are missing or damaged (chunk ${name}). Restore the store from its backup, or upload the data and submit the job again.`,
    );
  }
}

export function inlineDraft(values: readonly Value[]): Draft {
  return { id: "", values: values.map(({ bytes }) => ({ inline: asBuffer(bytes), list: "" })), close: () => undefined };
}

export class BulkStore {
  readonly location: Location;
  readonly redis: Redis;
  /** For all that may be large. */
  readonly heavy: Redis;

  constructor(
    readonly link: Link,
    temper: "patient" | "impatient",
    readonly keys: Keys,
    folder?: string,
  ) {
    this.redis = link.open(temper);
    this.heavy = link.open(`${temper}-bulk`);
    this.location = new Location(this.redis, keys, folder);
  }

  /** Writes the chunks that are not yet stored. They are safe until the draft is closed. */
  async draft(owner: string, values: readonly Value[], claim: Claim): Promise<Draft> {
    if (values.every(({ bytes }) => bytes.length <= INLINE_BYTES)) return inlineDraft(values);
    const place = await this.location.find();
    const chunks = new Map<string, Buffer>();
    const stored: Stored[] = [];
    for (const value of values) {
      const parts = await this.cut(owner, value);
      const names = parts.map(({ id }) => (place ? "f" : "r") + id);
      names.forEach((name, i) => chunks.set(name, parts[i].bytes));
      stored.push({ inline: parts.length > 0 ? Buffer.alloc(0) : asBuffer(value.bytes), list: names.join(" ") });
    }
    const { heavy, keys } = this;
    const terms = termsOf(owner, claim, place);
    const draft = this.hold(stored);
    try {
      const list = stored.map((value) => value.list).join(" ");
      const absent = await ledger.openDraft.run(heavy, keys.prefix, terms, draft.id, DRAFT_LIFE_MS, list);
      heedRefusal(absent, claim);
      const wanted = [...chunks].filter(([name]) => place ?? (absent as string[]).includes(name));
      const write = ([name, bytes]: [string, Buffer]): Promise<unknown> =>
        place?.folder.write(name.slice(1), bytes).catch(folderTrouble) ??
        ledger.writeChunk.run(heavy, keys.prefix, name, bytes);
      await together(wanted.length, (i) => write(wanted[i]), AT_ONCE);
      return draft;
    } catch (error) {
      draft.close();
      return unavailable(error);
    }
  }

  /** `commit` is the script that hands the draft to a record, and says "lapsed" if the draft has expired. */
  async commit(draft: Draft, commit: Promise<unknown>): Promise<unknown> {
    const reply = await commit.catch(unavailable).finally(() => draft.close());
    if (reply === "lapsed") throw new StoreUnavailable("A write was interrupted");
    return reply;
  }

  /** Checks each chunk against its name. */
  async read(owner: string, list: string): Promise<Buffer> {
    const names = list.split(" ");
    let length = 0;
    const starts = names.map((name) => (length += lengthOf(name.slice(1))) - lengthOf(name.slice(1)));
    const folder = list.startsWith("f") ? (await this.location.find())?.folder : undefined;
    const whole = Buffer.allocUnsafeSlow(length);
    await together(
      names.length,
      async (i) => (await this.chunk(owner, names[i], folder)).copy(whole, starts[i]),
      AT_ONCE,
    );
    return whole;
  }

  /** The value of a draft that another process holds open. Null if it has been closed. */
  async readDraft(id: string): Promise<Buffer | null> {
    const [, owner, list] = /^(\S+) (.*)$/.exec((await this.heavy.hget(this.keys.named("drafts"), id)) ?? "") ?? [];
    return list ? this.read(owner, list) : null;
  }

  /** Some values of one record, as they were at one moment, and its `format`. An absent or empty value is null. */
  async readFields(
    key: string,
    names: readonly string[],
    owner?: string,
  ): Promise<{ format: number; values: (Buffer | null)[] }> {
    const twins = names.map((name) => `${name}:chunks`);
    for (let earlier = ""; ;) {
      const [format, holder, ...fields] = await this.heavy
        .hmgetBuffer(key, "format", "owner", ...names, ...twins)
        .catch(unavailable);
      const lists = fields.splice(names.length).map((list) => list?.toString());
      const value = async (inline: Buffer | null, i: number): Promise<Buffer | null> =>
        lists[i] ? this.read(owner ?? String(holder), lists[i]) : inline?.length ? inline : null;
      try {
        return { format: Number(format), values: await Promise.all(fields.map(value)) };
      } catch (error) {
        // The record may have been changed or deleted meanwhile, and its chunks with it.
        if (!(error instanceof DataLost) || earlier === (earlier = lists.join())) throw error;
      }
    }
  }

  private async cut(owner: string, { bytes, sections, memory }: Value): Promise<Chunk[]> {
    if (bytes.length <= INLINE_BYTES) return [];
    const chunks = await cutChunks(bytes, owner, sections?.(asBuffer(bytes)), memory?.chunks);
    if (memory) memory.chunks = chunks;
    return chunks;
  }

  private hold(values: Stored[]): Draft {
    const { redis, heavy, keys, link } = this;
    const id = randomBytes(9).toString("base64url");
    const renew = (): void =>
      void ledger.renewDraft.run(redis, keys.prefix, id, DRAFT_LIFE_MS).catch(link.noting("A draft was not renewed"));
    const timer = setInterval(renew, DRAFT_LIFE_MS / 4).unref();
    const close = (): void => {
      clearInterval(timer);
      void ledger.dropDrafts.run(heavy, keys.prefix, id).catch(link.noting("A draft is left to expire"));
    };
    return { id, values, close };
  }

  private async chunk(owner: string, name: string, folder: Folder | undefined): Promise<Buffer> {
    const [id, key] = [name.slice(1), this.keys.named("chunk", name)];
    const bytes = await (folder?.read(id).catch(folderTrouble) ?? this.heavy.getBuffer(key).catch(unavailable));
    if (bytes && chunkId(owner, bytes) === id) return bytes;
    if (bytes) await (folder?.forget(id).catch(folderTrouble) ?? this.heavy.unlink(key).catch(unavailable));
    throw new DataLost(name);
  }
}
