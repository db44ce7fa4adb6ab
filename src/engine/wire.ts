// Orders and replies as they cross threads and machines.
import { randomUUID } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Problem } from "../method-runtime/problem.js";
import { decode, digest, encode, shareable } from "../platform/codec.js";
import { type Failure, JobError, isBug, messageOf, toFailure } from "../platform/errors.js";
import { sourceStack } from "../platform/stack.js";
import type { StreamKey } from "../stats/random/streams.js";
import type { Completed, Dispatcher, Order } from "./dispatcher.js";

/** A value that many orders share, named by its content so that each thread decodes it once. */
export interface Parcel {
  id: string;
  bytes: Uint8Array;
}

export interface WireOrder<P = Parcel> {
  task: string;
  /** The id of the operator's model that a worker needs for it. Null if any worker will do. */
  requires: string | null;
  isBrief: boolean;
  problem: P;
  input: P;
  key: StreamKey;
  from: number;
  to: number;
  state: Uint8Array | null;
}

export type WireReply = Completed | { failure: Failure } | { bug: { message: string; stack: string } };

export class OrderPacker {
  /** Keeps two jobs with equal problems from sharing an open model, which may hold state. */
  private readonly salt: string = randomUUID();
  private readonly parcels: WeakMap<object, Parcel> = new WeakMap();

  pack({ task, problem, input, key, from, to, state, isBrief = false }: Order): WireOrder {
    const definition = problem.model?.definition;
    const requires = definition && definition.code.host !== "wasm" ? definition.id : null;
    return {
      task,
      requires,
      isBrief,
      problem: this.parcel(problem),
      input: this.parcel(input),
      key,
      from,
      to,
      state: state === undefined ? null : encode(state),
    };
  }

  private parcel(value: object): Parcel {
    let parcel = this.parcels.get(value);
    if (!parcel) {
      const bytes = encode(value, true);
      this.parcels.set(value, (parcel = { id: digest(this.salt, bytes), bytes: shareable(bytes) }));
    }
    return parcel;
  }
}

/** A thread keeps the latest inputs up to this size, and always the last. */
const MOST_INPUT_BYTES = 32e6;

/** The receiving end: runs a packed order and packs its reply or its failure. */
export class OrderServer {
  private readonly problems: LRUCache<string, object> = new LRUCache({ max: 8 });
  private readonly inputs: LRUCache<string, object> = new LRUCache({ max: 16, maxSize: MOST_INPUT_BYTES });

  constructor(private readonly runner: Dispatcher) {}

  async serve(wire: WireOrder): Promise<{ reply: Uint8Array; completed: Omit<Completed, "reply"> | null }> {
    try {
      const { reply, ...completed } = await this.runner.dispatch({
        ...wire,
        problem: this.open(this.problems, wire.problem) as Problem,
        input: this.open(this.inputs, wire.input) as Order["input"],
        state: wire.state ? decode(wire.state) : undefined,
      });
      return { reply: encode({ reply, ...completed } satisfies WireReply), completed };
    } catch (error) {
      return { reply: failedReply(error), completed: null };
    }
  }

  release(): void {
    this.problems.clear();
    this.inputs.clear();
  }

  private open(cache: LRUCache<string, object>, { id, bytes }: Parcel): object {
    let value = cache.get(id);
    if (!value)
      cache.set(
        id,
        (value = decode(bytes) as object),
        cache.maxSize ? { size: Math.min(bytes.length, cache.maxSize) } : {},
      );
    return value;
  }
}

export function failedReply(error: unknown): Uint8Array {
  const reply: WireReply = isBug(error)
    ? { bug: { message: messageOf(error), stack: sourceStack(error) } }
    : { failure: toFailure(error) };
  return encode(reply);
}

export function readReply(bytes: Uint8Array): Completed {
  const reply = decode(bytes) as WireReply;
  if ("failure" in reply) throw new JobError(reply.failure.code, reply.failure.message);
  // It is no JobError, or a method that can do without a failed step would hide it.
  if ("bug" in reply) throw Object.assign(new Error(), reply.bug);
  return reply;
}
