// A link in front of a Redis's socket, which can be pointed at another Redis, or made slow.
import { once } from "node:events";
import { type Server, type Socket, connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/** Connections take turns in pieces of this size, as packets of several streams would. */
const PIECE_BYTES = 16_384;

export class Relay {
  /** In each direction, over all connections. */
  bytesPerSecond: number = Infinity;
  private readonly sockets: Set<Socket> = new Set();
  private readonly freeAt: number[] = [0, 0];
  private readonly server: Server = createServer((near) => {
    const far = connect(this.target);
    void this.carry(near, far, 0);
    void this.carry(far, near, 1);
  });

  /** Only new connections follow a change of `target`. */
  constructor(
    readonly socket: string,
    public target: string,
  ) {}

  async listen(): Promise<this> {
    await once(this.server.listen(this.socket), "listening");
    return this;
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private async carry(from: Socket, to: Socket, direction: number): Promise<void> {
    this.sockets.add(from.on("error", () => to.destroy()));
    try {
      for await (const bytes of from as AsyncIterable<Buffer>) {
        for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
          const piece = bytes.subarray(at, at + PIECE_BYTES);
          const now = performance.now();
          this.freeAt[direction] = Math.max(this.freeAt[direction], now) + (1000 * piece.length) / this.bytesPerSecond;
          if (this.freeAt[direction] > now + 2) await sleep(this.freeAt[direction] - now);
          to.write(piece);
        }
      }
      to.end();
    } catch {
      to.destroy();
    }
    this.sockets.delete(from);
  }
}
