// A task as it travels through its queue, and its reply as it comes back through a list.
import type { WireOrder } from "../../engine/wire.js";

/** A small parcel travels in the ticket, in base64. A larger one is fetched by its id, or from its draft. */
export interface ParcelReference {
  id: string;
  inline?: string;
  draft?: string;
}

export interface Ticket extends Omit<WireOrder<ParcelReference>, "state"> {
  jobId: string;
  /** The attempt that wants it. */
  token: string;
  /** The worker that coordinates that attempt. */
  replyTo: string;
  state: ParcelReference | null;
  /** How often it has been started again after its worker died. */
  restarts?: number;
}

export function frameReply(taskId: string, reply: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(`${taskId}\n`), reply]);
}

export function unframeReply(frame: Buffer): { taskId: string; reply: Uint8Array } {
  const end = frame.indexOf("\n");
  return { taskId: frame.toString("utf8", 0, end), reply: new Uint8Array(frame.subarray(end + 1)) };
}
