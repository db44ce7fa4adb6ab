// Whether a service has a folder for bulk data, and where. Redis names a subfolder of --store, so a process can tell the
// shared folder from an empty one, and a Redis that has lost its data can never collect another's files.
import { randomBytes } from "node:crypto";
import { mkdir, rmdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Redis } from "ioredis";
import { unavailable } from "../redis/refusals.js";
import { evenIfFull } from "../redis/script.js";
import type { Keys } from "../store/keys.js";
import { Folder, folderTrouble } from "./folder.js";

export interface Place {
  folder: Folder;
  /** The bytes that new work may take. */
  room: number;
}

const FRESH_MS = 1000;

export class Location {
  private reading: { place: Place | null; at: number } | null = null;

  /** A process that is given no folder looks where the first that had one did. */
  constructor(
    private readonly redis: Redis,
    private readonly keys: Keys,
    private readonly given: string | undefined,
  ) {}

  /** Null if bulk data are kept in Redis. Throws if there is a folder and this process cannot use it. */
  async find(): Promise<Place | null> {
    const key = this.keys.named("store");
    const entry = (await this.redis.get(key).catch(unavailable)) ?? (await this.register(key));
    const [, id, path] = /^([0-9a-f]+) (.*)$/s.exec(entry ?? "") ?? [];
    const folder = id ? new Folder(join(this.given ?? path, id)) : null;
    this.reading = { place: folder && { folder, room: await folder.room() }, at: performance.now() };
    return this.reading.place;
  }

  /** The same as of a moment ago, for the many small jobs that will not touch the folder. */
  async recall(): Promise<Place | null> {
    return this.reading && performance.now() - this.reading.at < FRESH_MS ? this.reading.place : this.find();
  }

  private async register(key: string): Promise<string | null> {
    if (this.given === undefined) return null;
    const id = randomBytes(8).toString("hex");
    await mkdir(join(this.given, id), { recursive: true }).catch(folderTrouble);
    const claim = ["set", key, `${id} ${resolve(this.given)}`, "NX"];
    const [isFirst] = await evenIfFull(this.redis, this.keys.prefix, claim).catch(unavailable);
    if (!isFirst && !(await this.redis.get(key).catch(unavailable))?.startsWith(id))
      await rmdir(join(this.given, id)).catch(folderTrouble);
    return this.redis.get(key).catch(unavailable);
  }
}
