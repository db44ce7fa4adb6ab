// How the values that tasks need reach other workers: in the ticket, in the job's hash of parcels, or as chunks.
import { LRUCache } from "lru-cache";
import type { Parcel } from "../../engine/wire.js";
import { shareable } from "../../platform/codec.js";
import { type BulkStore, DataLost } from "../bulk/bulk-store.js";
import { encodedSections } from "../bulk/sections.js";
import { asBuffer } from "../redis/connection.js";
import type { Attempt } from "../store/attempt.js";
import type { ParcelReference } from "./ticket.js";

/** Tickets share a connection with leases, so they stay small. */
const TICKET_BYTES = 4096;
/** From here a parcel may hold long arrays, which its job's plan has stored already. */
const CHUNKED_BYTES = 256 * 1024;

export interface Shared {
  reference: ParcelReference;
  withdraw(): void;
}

export class Parcels {
  private readonly cache: LRUCache<string, Uint8Array, () => Promise<Uint8Array | undefined>> = new LRUCache({
    max: 64,
    ttl: 30_000,
    ttlAutopurge: true,
    updateAgeOnGet: true,
    ignoreFetchAbort: true,
    fetchMethod: (_id, _stale, { context: fetch }) => fetch(),
  });

  constructor(private readonly bulk: BulkStore) {}

  /** A parcel that `isFleeting` serves one task, and is not worth a file or a place in the cache. */
  async share(attempt: Attempt, parcel: Parcel, isFleeting: boolean): Promise<Shared> {
    const { id, bytes } = parcel;
    if (bytes.length <= TICKET_BYTES)
      return { reference: { id, inline: asBuffer(bytes).toString("base64") }, withdraw: () => undefined };
    if (!isFleeting) this.cache.set(id, bytes);
    if (isFleeting || bytes.length < CHUNKED_BYTES) {
      await attempt.share(parcel);
      const withdraw = (): void => void attempt.unshare(id).catch(this.bulk.link.noting("A parcel stays with its job"));
      return { reference: { id }, withdraw };
    }
    const draft = await this.bulk.draft(attempt.job.owner, [{ bytes, sections: encodedSections }], "needed");
    return { reference: { id, draft: draft.id }, withdraw: () => draft.close() };
  }

  /** Null if it is gone or damaged. */
  async open(
    jobId: string,
    { id, inline, draft }: ParcelReference,
    isFleeting: boolean = false,
  ): Promise<Parcel | null> {
    if (inline !== undefined) return { id, bytes: new Uint8Array(Buffer.from(inline, "base64")) };
    const { bulk } = this;
    const fetch = async (): Promise<Uint8Array | undefined> => {
      const found = await (draft ? bulk.readDraft(draft) : bulk.heavy.hgetBuffer(bulk.keys.parcels(jobId), id));
      if (!found) return undefined;
      return isFleeting ? new Uint8Array(found) : shareable(found);
    };
    const bytes = await (isFleeting ? fetch() : this.cache.fetch(id, { context: fetch })).catch((error: unknown) => {
      if (!(error instanceof DataLost)) throw error;
    });
    return bytes ? { id, bytes } : null;
  }
}
