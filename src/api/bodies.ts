// Reads request bodies. A large one is left in its socket until there is room for it, so memory does not grow with callers.
import type { Readable } from "node:stream";
import { type FastifyRequest, errorCodes } from "fastify";
import { TooManyWaiting } from "../jobs/uploads/turns.js";
import { HttpProblem } from "./problems.js";

/** About what a socket buffers anyway. */
const SMALL_BYTES = 128 * 1024;
const MOST_WAITING = 64;

interface Claim {
  owner: string;
  bytes: number;
  admit(): void;
}

function total(claims: readonly Claim[]): number {
  return claims.reduce((sum, { bytes }) => sum + bytes, 0);
}

export class BodyReader {
  private readonly admitted: Set<Claim> = new Set();
  private readonly waiting: Set<Claim> = new Set();

  /** One key's bodies may take `limit` bytes at once, and all keys' twice that, so a slow sender holds up only itself. */
  constructor(private readonly limit: number) {}

  /** The room is held until `request.releaseBody` is called. */
  async read(request: FastifyRequest, stream: Readable): Promise<Buffer> {
    const most = Number(request.headers["content-length"] ?? this.limit);
    if (most > this.limit) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE();
    const first: Buffer[] = [];
    let whole: Buffer | null = null;
    let length = 0;
    try {
      for await (const piece of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        if (length + piece.length > most) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE();
        if (!whole && length + piece.length > SMALL_BYTES) {
          await this.enter(request, most);
          Buffer.concat(first).copy((whole = Buffer.allocUnsafeSlow(most)));
        }
        if (whole) piece.copy(whole, length);
        else first.push(piece);
        length += piece.length;
      }
    } catch (error) {
      if (!stream.destroyed) throw error;
      throw new HttpProblem(400, "bad-request", "The connection closed before the body had arrived. Send it again.");
    }
    return whole?.subarray(0, length) ?? Buffer.concat(first);
  }

  private enter(request: FastifyRequest, bytes: number): Promise<void> {
    const { owner } = request;
    if ([...this.waiting].filter((claim) => claim.owner === owner).length >= MOST_WAITING)
      throw new TooManyWaiting(`This key already has ${MOST_WAITING} large requests waiting. Wait for them to end.`);
    return new Promise((admit) => {
      const claim = { owner, bytes, admit };
      request.releaseBody = () => {
        request.body = undefined;
        if (this.admitted.delete(claim) || this.waiting.delete(claim)) this.admitWaiting();
      };
      this.waiting.add(claim);
      this.admitWaiting();
    });
  }

  /** In order of arrival, but passing over the keys that have used up their own share. */
  private admitWaiting(): void {
    const passedOver = new Set<string>();
    for (const claim of this.waiting) {
      const others = [...this.admitted];
      if (claim.bytes + total(others.filter(({ owner }) => owner === claim.owner)) > this.limit)
        passedOver.add(claim.owner);
      if (passedOver.has(claim.owner)) continue;
      if (claim.bytes + total(others) > 2 * this.limit) return;
      this.waiting.delete(claim);
      this.admitted.add(claim);
      claim.admit();
    }
  }
}
