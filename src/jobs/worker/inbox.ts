import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { repliesOf } from "../redis/connection.js";
import { frameReply, unframeReply } from "./ticket.js";

/** A list that its worker has stopped reading goes away after this long. */
const REPLY_LIFE_MS = 60_000;
const MOST_AT_ONCE = 64;

export async function postReply(redis: Redis, key: string, taskId: string, reply: Uint8Array): Promise<void> {
  repliesOf(await redis.pipeline().rpush(key, frameReply(taskId, reply)).pexpire(key, REPLY_LIFE_MS).exec());
}

/** Receives the replies to all the tasks that one worker's coordinators have sent. A second reply to a task is dropped. */
export class Inbox {
  private readonly expected: Map<string, (reply: Uint8Array) => void> = new Map();
  private isClosed: boolean = false;

  constructor(
    private readonly connection: Redis,
    private readonly key: string,
  ) {
    void this.listen();
  }

  expect(taskId: string, receive: (reply: Uint8Array) => void): void {
    this.expected.set(taskId, receive);
  }

  forget(taskId: string): void {
    this.expected.delete(taskId);
  }

  /** Whether every reply that was posted before this call has now been received. It sends a mark after them. */
  async catchUp(redis: Redis, patienceMs: number): Promise<boolean> {
    const mark = randomUUID();
    const received = new Promise<boolean>((resolve) => this.expect(mark, () => resolve(true)));
    try {
      await postReply(redis, this.key, mark, new Uint8Array(0));
      return await Promise.race([received, sleep(patienceMs, false, { ref: false })]);
    } finally {
      this.forget(mark);
    }
  }

  close(): void {
    this.isClosed = true;
    this.connection.disconnect();
  }

  private async listen(): Promise<void> {
    while (!this.isClosed) {
      // The second command runs as soon as the first returns, and takes all that has piled up.
      const [first, others] = await Promise.all([
        this.connection.blpopBuffer(this.key, 5).catch(() => sleep(200, null)),
        this.connection.lpopBuffer(this.key, MOST_AT_ONCE).catch(() => null),
      ]);
      for (const frame of [...(first?.slice(1) ?? []), ...(others ?? [])]) {
        const { taskId, reply } = unframeReply(frame);
        this.expected.get(taskId)?.(reply);
        this.expected.delete(taskId);
      }
    }
  }
}
