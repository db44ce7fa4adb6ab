// Tables that callers upload. A file is read on a thread of its own, and only its numbers are kept.
import { Piscina } from "piscina";
import type { DatasetHead, ReadReply, ReadRequest } from "../../data/dataset.js";
import type { ReadOptions } from "../../data/read-options.js";
import type { Sheet } from "../../data/sheet.js";
import { decode } from "../../platform/codec.js";
import { InvalidInput, invalid } from "../../platform/errors.js";
import { packagePath } from "../../platform/package.js";
import type { Shelf } from "../store/shelf.js";
import { Turns } from "./turns.js";

export type Dataset = DatasetHead & { id: string };

const READER_MB = 2048;

export class UploadedDatasets {
  private readonly turns: Turns = new Turns();
  private reader: Piscina<ReadRequest, ReadReply> | undefined;

  constructor(
    private readonly shelf: Shelf,
    private readonly maxValues: number,
  ) {}

  async add(owner: string, bytes: Uint8Array, options: ReadOptions): Promise<Dataset> {
    const reply = await this.turns.take(owner, () => this.read({ bytes, options, maxValues: this.maxValues }));
    if ("issues" in reply) throw new InvalidInput(reply.issues);
    const { id, head, body } = reply;
    await this.shelf.put(owner, id, "", { head: JSON.stringify(head), body });
    return { id, ...head };
  }

  async sheet(owner: string, id: string): Promise<Sheet | undefined> {
    const bytes = await this.shelf.read(owner, id, "body");
    return bytes ? (decode(bytes) as Sheet) : undefined;
  }

  /** Newest first. With an id, only that one. */
  async list(owner: string, only?: string): Promise<Dataset[]> {
    const entries = (await this.shelf.entries(owner)).filter(({ id }) => id === (only ?? id));
    return (await this.shelf.describe<DatasetHead>(owner, entries)).map(({ id, head }) => ({ id, ...head }));
  }

  remove(owner: string, id: string): Promise<boolean> {
    return this.shelf.remove(owner, [id]);
  }

  async close(): Promise<void> {
    await this.reader?.destroy();
  }

  private async read(request: ReadRequest): Promise<ReadReply> {
    this.reader ??= new Piscina<ReadRequest, ReadReply>({
      filename: packagePath("dist", "reader-thread.js"),
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: 10_000,
      resourceLimits: { maxOldGenerationSizeMb: READER_MB },
    }).on("error", () => undefined);
    try {
      // A small buffer is part of Node's shared pool, and cannot be handed over.
      const { buffer, length } = request.bytes;
      return await this.reader.run(request, { transferList: length > Buffer.poolSize ? [buffer as ArrayBuffer] : [] });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      throw invalid("file", `Reading it takes over ${READER_MB} MB of memory. Send it as CSV, or send less.`);
    }
  }
}
