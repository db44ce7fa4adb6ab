import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { type BulkStore, INLINE_BYTES } from "../bulk/bulk-store.js";
import { evenIfFull } from "../redis/script.js";
import { frameReply, unframeReply } from "./ticket.js";

/** A list that its worker has stopped reading goes away after this long. */
const REPLY_LIFE_MS = 60_000;
const MOST_AT_ONCE = 64;
const BLOCK_SECONDS = 10;

/** Receives the replies to all the tasks that one worker's coordinators have sent. A second reply to a task is dropped. */
export class Inbox {
  private readonly expected: Map<string, (reply: Uint8Array) => void> = new Map();
  private readonly connection: Redis;

  constructor(
    private readonly bulk: BulkStore,
    private readonly workerId: string,
  ) {
    this.connection = bulk.link.open("patient-bulk");
    void this.listen();
  }

  expect(taskId: string, receive: (reply: Uint8Array) => void): void {
    this.expected.set(taskId, receive);
  }

  forget(taskId: string): void {
    this.expected.delete(taskId);
  }

  /** Sends a reply to any worker's inbox. */
  async reply(workerId: string, taskId: string, reply: Uint8Array): Promise<void> {
    if (workerId === this.workerId) this.receive(taskId, reply);
    else await this.post(workerId, taskId, reply);
  }

  /** Whether every reply that was posted before this call has now been received. It sends a mark after them. */
  async catchUp(patienceMs: number): Promise<boolean> {
    const mark = randomUUID();
    const received = new Promise<boolean>((resolve) => this.expect(mark, () => resolve(true)));
    try {
      await this.post(this.workerId, mark, new Uint8Array(0));
      return await Promise.race([received, sleep(patienceMs, false, { ref: false })]);
    } finally {
      this.forget(mark);
    }
  }

  private async post(workerId: string, taskId: string, reply: Uint8Array): Promise<void> {
    const { redis, heavy, keys } = this.bulk;
    const key = keys.replies(workerId);
    const commands = [
      ["rpush", key, frameReply(taskId, reply)],
      ["pexpire", key, REPLY_LIFE_MS],
    ];
    await evenIfFull(reply.length > INLINE_BYTES ? heavy : redis, keys.prefix, ...commands);
  }

  private receive(taskId: string, reply: Uint8Array): void {
    this.expected.get(taskId)?.(reply);
    this.expected.delete(taskId);
  }

  /** Until the link closes. */
  private async listen(): Promise<void> {
    const { link, keys } = this.bulk;
    const key = keys.replies(this.workerId);
    const pause = (error: unknown): Promise<null> => {
      link.note("Replies cannot be read", error);
      return sleep(200, null);
    };
    while (!link.isClosed) {
      // The second command runs as soon as the first returns, and takes all that has piled up.
      const [first, others] = await Promise.all([
        this.connection.blpopBuffer(key, BLOCK_SECONDS).catch(pause),
        this.connection.lpopBuffer(key, MOST_AT_ONCE).catch(pause),
      ]);
      for (const frame of [...(first?.slice(1) ?? []), ...(others ?? [])]) {
        const { taskId, reply } = unframeReply(frame);
        this.receive(taskId, reply);
      }
    }
  }
}
