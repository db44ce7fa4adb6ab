// Who gets the last of the room. New work is refused first, so that what was accepted can be finished.
import { formatCount } from "../../platform/phrases.js";
import { StoreFull } from "../redis/refusals.js";
import type { Place } from "./location.js";

/** A new job or upload, within its key's quota; what a job can do without; or what it cannot, which takes any room left. */
export type Claim = { quotaMb: number } | "spare" | "needed";

/** Of Redis's maxmemory, counting the room that is promised to the results of unfinished jobs. */
const SHARES = { admitted: 0.8, spare: 0.95 };

export class QuotaFull extends Error {}

/** As the ledger's `refusal` takes them. */
export function termsOf(owner: string, claim: Claim, place: Place | null): string {
  if (claim === "needed") return JSON.stringify({ owner });
  const folderRoom = place?.room ?? 0;
  if (claim === "spare") return JSON.stringify({ owner, folderRoom, share: SHARES.spare });
  if (folderRoom < 0) throw new StoreFull("The store's disk is full");
  return JSON.stringify({ owner, folderRoom, share: SHARES.admitted, quota: 1e6 * claim.quotaMb });
}

/** Throws if a script's reply is a refusal. */
export function heedRefusal(reply: unknown, claim: Claim): void {
  if (reply === "redis-full") throw new StoreFull("Redis is full");
  if (reply === "folder-full") throw new StoreFull("The store's disk is full");
  if (reply !== "over-quota" || typeof claim === "string") return;
  throw new QuotaFull(
    `A key may keep ${formatCount(claim.quotaMb)} MB of jobs, models and data sets, and this would pass that. Delete some, or have --max-stored-mb raised.`,
  );
}
