// A run's folder, which is a stored format. Every file appears whole or not at all, so a kill at any moment leaves it
// valid, and it needs no lock: two runs of one job write the same result.
//
//   run.json        the format's version, the seed, and digests of the job, its data and its model
//   data.bin        the data, where they came from a file
//   checkpoint.bin  how far an unfinished run got, with its partial result
//   draws.bin, artifact.bin, result.json   a finished run; result.json is written last
//
// A .bin file is the digest of its content, then that content as `encode` gives it.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { link, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import type { Sheet } from "../../data/sheet.js";
import type { Packed } from "../../engine/messages.js";
import { decode, digest, encode } from "../../platform/codec.js";
import { invalid } from "../../platform/errors.js";

/** Raise it when an older reader would misread a folder, migrate on reading, and add a fixture. */
export const SAVED_FORMAT = 1;

const headSchema = z.object({
  format: z.int(),
  seed: z.union([z.number(), z.string()]),
  job: z.string(),
  data: z.string(),
  model: z.string().nullable(),
  engine: z.string(),
});

export type Head = z.output<typeof headSchema>;

export interface Standing {
  /** A digest of the engine and the plan. Under any other, the checkpoint means nothing. */
  basis: string;
  checkpoint: Uint8Array;
  partial: Packed | null;
  seconds: number;
}

const HEAD = "run.json";
const DRAFT = /^(run\.json|result\.json|\w+\.bin)\.\d+\.draft$/;
const DIGEST_BYTES = 32;

export function isSavedRun(path: string): boolean {
  return existsSync(join(path, HEAD));
}

export class RunFolder {
  /** `field` is named in any refusal. */
  constructor(
    readonly path: string,
    private readonly field: string,
  ) {}

  /** Null for a folder that is absent or empty. One that holds anything else is refused. */
  head(): Head | null {
    const names = this.names().filter((name) => !DRAFT.test(name));
    if (names.length === 0) return null;
    const stored = names.includes(HEAD) ? parseOrNull(this.text(HEAD)) : null;
    const { format = 0 } = (stored ?? {}) as Partial<Head>;
    if (format > SAVED_FORMAT)
      throw this.refusal(`is in format ${format}, and this release reads up to ${SAVED_FORMAT}. Upgrade Posterity.`);
    const { data: head } = headSchema.safeParse(stored);
    if (!head) throw this.refusal("holds other files, and no saved run. Name a new or empty folder.");
    return head;
  }

  /** Of two runs that start on an empty folder at once, the first takes it. Gives the head that then stands. */
  async create(head: Head): Promise<Head | null> {
    const draft = this.draftOf(HEAD);
    try {
      await mkdir(this.path, { recursive: true });
      await writeFile(draft, `${JSON.stringify(head, null, 2)}\n`, { flush: true });
      // Some file systems have no links.
      await link(draft, this.fileOf(HEAD)).catch(async () => {
        if (!isSavedRun(this.path)) await rename(draft, this.fileOf(HEAD));
      });
      await rm(draft, { force: true });
    } catch (error) {
      throw this.refusal(`cannot be written (${(error as NodeJS.ErrnoException).code}). Name another folder.`);
    }
    return this.head();
  }

  /** Takes away what killed runs left half written. */
  async sweep(): Promise<void> {
    await this.remove(...this.names().filter((name) => DRAFT.test(name)));
  }

  table(): Sheet | undefined {
    return this.has("data.bin") ? (decode(this.sound("data.bin")) as Sheet) : undefined;
  }

  async saveTable(table: Sheet): Promise<void> {
    if (!this.has("data.bin")) await this.writeSealed("data.bin", encode(table));
  }

  standing(): Standing | "damaged" | null {
    if (!this.has("checkpoint.bin")) return null;
    const bytes = this.unsealed("checkpoint.bin");
    return bytes ? (decode(bytes) as Standing) : "damaged";
  }

  saveStanding(standing: Standing): Promise<void> {
    return this.writeSealed("checkpoint.bin", encode(standing));
  }

  finished(): Packed | null {
    if (!this.has("result.json")) return null;
    const result = this.text("result.json");
    if (!parseOrNull(result)) throw this.damage("result.json");
    const artifact = this.has("artifact.bin") ? this.sound("artifact.bin") : null;
    return { result, draws: this.sound("draws.bin"), artifact };
  }

  async finish({ result, draws, artifact }: Packed): Promise<void> {
    await this.writeSealed("draws.bin", draws);
    await (artifact ? this.writeSealed("artifact.bin", artifact) : this.remove("artifact.bin"));
    await this.write("result.json", [result]);
    await this.remove("checkpoint.bin");
  }

  /** Frees a folder that holds no work, so that a mended job can have it. */
  async abandon(): Promise<void> {
    if (!this.has("checkpoint.bin") && !this.has("result.json")) await this.remove("data.bin", HEAD);
  }

  refusal(predicate: string): Error {
    return invalid(this.field, `${this.path} ${predicate}`);
  }

  private names(): string[] {
    try {
      return readdirSync(this.path);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT") return [];
      throw this.refusal(`is not a folder that can be read (${code}). Name a new or empty folder.`);
    }
  }

  private fileOf(name: string): string {
    return join(this.path, name);
  }

  private draftOf(name: string): string {
    return this.fileOf(`${name}.${process.pid}.draft`);
  }

  private has(name: string): boolean {
    return existsSync(this.fileOf(name));
  }

  private text(name: string): string {
    return readFileSync(this.fileOf(name), "utf8");
  }

  private unsealed(name: string): Uint8Array | null {
    const bytes = this.has(name) ? readFileSync(this.fileOf(name)) : Buffer.alloc(0);
    const content = bytes.subarray(DIGEST_BYTES);
    return bytes.toString("latin1", 0, DIGEST_BYTES) === digest(content) ? content : null;
  }

  private sound(name: string): Uint8Array {
    const content = this.unsealed(name);
    if (!content) throw this.damage(name);
    return content;
  }

  private damage(name: string): Error {
    return this.refusal(`has a damaged ${name}. Restore it, or remove it and result.json and run the job again.`);
  }

  private writeSealed(name: string, content: Uint8Array): Promise<void> {
    return this.write(name, [digest(content), content]);
  }

  private async write(name: string, parts: (string | Uint8Array)[]): Promise<void> {
    const draft = this.draftOf(name);
    try {
      await writeFile(draft, parts, { flush: true });
      await rename(draft, this.fileOf(name));
    } finally {
      await rm(draft, { force: true });
    }
  }

  private async remove(...names: string[]): Promise<void> {
    for (const name of names) await rm(this.fileOf(name), { force: true });
  }
}

function parseOrNull(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
