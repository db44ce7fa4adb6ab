// Frees what nothing uses: the drafts of writers that died, and files.
import type { BulkStore } from "./bulk-store.js";
import { type Folder, SHELVES, folderTrouble } from "./folder.js";
import * as ledger from "./ledger.js";

/** A file outlives its last use by this much, in case a failover undoes the change that freed it. */
const GRACE_MS = 30_000;
/** A file that Redis has never heard of is left for longer: this Redis may be an old primary that is cut off. */
const STRAY_MS = 3_600_000;
/** One shelf is searched for such files in this many seconds, and so the whole folder in under an hour. */
const SHELF_SECONDS = 10;
const PAGE = 500;

async function discard({ redis, keys }: BulkStore, folder: Folder, ids: readonly string[]): Promise<void> {
  const inUse = async (some: readonly string[]): Promise<boolean[]> =>
    ((await ledger.inUse.run(redis, keys.prefix, ...some.map((id) => `f${id}`))) as number[]).map(Boolean);
  for (let at = 0; at < ids.length; at += PAGE)
    await folder.discard(ids.slice(at, at + PAGE), inUse).catch(folderTrouble);
}

/** `now` is Redis's time, in milliseconds. */
export async function collect(bulk: BulkStore, now: number): Promise<void> {
  const { redis, keys } = bulk;
  await ledger.dropDrafts.run(redis, keys.prefix);
  const folder = (await bulk.location.find())?.folder;
  if (!folder) return;
  const garbage = keys.named("garbage");
  const names = await redis.zrangebyscore(garbage, "-inf", now - GRACE_MS, "LIMIT", 0, 10 * PAGE);
  await discard(
    bulk,
    folder,
    names.map((name) => name.slice(1)),
  );
  if (names.length > 0) await redis.zrem(garbage, names);
  const turn = Math.floor(now / 1000) / SHELF_SECONDS;
  if (Number.isInteger(turn))
    await discard(bulk, folder, await folder.settled(turn % SHELVES, now - STRAY_MS).catch(folderTrouble));
}
