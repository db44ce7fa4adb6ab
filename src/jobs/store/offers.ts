// Workers publish the definitions of the operator's models that they have, so that an API needs no models folder.
// A definition holds no command and no path.
import type { Redis } from "ioredis";
import { LRUCache } from "lru-cache";
import type { ModelDefinition } from "../../models/model.js";
import { decode, encode } from "../../platform/codec.js";
import { asBuffer } from "../redis/connection.js";
import { unavailable } from "../redis/refusals.js";
import { evenIfFull } from "../redis/script.js";
import type { Keys } from "./keys.js";
import type { WorkerInfo } from "./roster.js";

export const OFFER_LIFE_MS = 3_600_000;
/** It changes only if a release would misread another's definitions, so that APIs can be upgraded after workers. */
const OFFER_FORMAT = "1";

export class Offers {
  private readonly known: LRUCache<string, ModelDefinition> = new LRUCache({ max: 1000 });

  constructor(
    private readonly redis: Redis,
    private readonly keys: Keys,
  ) {}

  async publish(definitions: readonly ModelDefinition[]): Promise<void> {
    await Promise.all(
      definitions.map(async (definition) => {
        const key = this.keyOf(definition.id);
        if (!(await this.redis.pexpire(key, OFFER_LIFE_MS)))
          await evenIfFull(this.redis, this.keys.prefix, [
            "set",
            key,
            asBuffer(encode(definition)),
            "PX",
            OFFER_LIFE_MS,
          ]);
      }),
    );
  }

  /** The models of these workers. Of two versions under one name, that with more threads comes first. */
  async of(workers: readonly WorkerInfo[]): Promise<ModelDefinition[]> {
    const threads = new Map<string, number>();
    for (const worker of workers)
      for (const id of worker.models) threads.set(id, (threads.get(id) ?? 0) + worker.threads);
    const ranked = [...threads].sort(([a, x], [b, y]) => y - x || a.localeCompare(b));
    const definitions = await Promise.all(ranked.map(([id]) => this.read(id)));
    return definitions.filter((definition) => definition !== undefined);
  }

  private async read(id: string): Promise<ModelDefinition | undefined> {
    const bytes = this.known.has(id) ? null : await this.redis.getBuffer(this.keyOf(id)).catch(unavailable);
    if (bytes) this.known.set(id, decode(bytes) as ModelDefinition);
    return this.known.get(id);
  }

  private keyOf(id: string): string {
    return this.keys.named("offers", OFFER_FORMAT, id);
  }
}
