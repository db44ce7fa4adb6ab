// Chunks as files, in a folder that all processes share. A file appears whole or not at all, and never changes.
import { randomBytes } from "node:crypto";
import { mkdir, open, readFile, readdir, rename, rm, stat, statfs, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { StoreFull, StoreUnavailable } from "../redis/refusals.js";

/** The folder is not there, or cannot be read or written. Another process may fare better. */
export class FolderUnusable extends StoreUnavailable {}

export const SHELVES = 256;
/** Left free for the results of jobs that are running, and for whatever else shares the disk. */
const SPARE = { share: 0.05, mostBytes: 256e6 };

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

function ignoring(code: string): (error: unknown) => null {
  return (error) => {
    if (codeOf(error) === code) return null;
    throw error;
  };
}

export function folderTrouble(cause: unknown): never {
  if (["ENOSPC", "EDQUOT", "EFBIG"].includes(codeOf(cause))) throw new StoreFull("The store's disk is full", { cause });
  if (!(cause as NodeJS.ErrnoException).syscall) throw cause;
  throw new FolderUnusable(`The store's folder cannot be used (${codeOf(cause)})`, { cause });
}

async function syncFolder(path: string): Promise<void> {
  const handle = await open(path, "r");
  // Some network file systems cannot sync a folder.
  await handle
    .sync()
    .catch(ignoring("EINVAL"))
    .finally(() => handle.close());
}

export class Folder {
  /** `root` is never made here, so nothing is written under a mount point whose disk is away. */
  constructor(readonly root: string) {}

  /** The bytes that new work may take. Throws if the folder is not there. */
  async room(): Promise<number> {
    const { bavail, blocks, bsize } = await statfs(this.root).catch((cause: unknown) => {
      const cure = `Mount it or give --store its place; if it is lost for good, make ${this.root} anew`;
      throw new FolderUnusable("The store's folder is missing", { cause: new Error(`${codeOf(cause)}. ${cure}`) });
    });
    return blocks === 0
      ? Number.MAX_SAFE_INTEGER
      : bsize * bavail - Math.min(SPARE.share * bsize * blocks, SPARE.mostBytes);
  }

  /** Does nothing if the chunk is there. */
  async write(id: string, bytes: Uint8Array): Promise<void> {
    const path = this.pathOf(id);
    if ((await stat(path).catch(ignoring("ENOENT")))?.size === bytes.length) return;
    if ((await mkdir(dirname(path)).catch(ignoring("EEXIST"))) !== null) await syncFolder(this.root);
    const draft = this.aside(id, "draft");
    try {
      await writeFile(draft, bytes, { flush: true });
      await rename(draft, path);
    } catch (error) {
      await rm(draft, { force: true });
      throw error;
    }
    await syncFolder(dirname(path));
  }

  /** Null if the folder is there and the chunk is not. */
  async read(id: string): Promise<Buffer | null> {
    const path = this.pathOf(id);
    const tryFile = (file: string): Promise<Buffer | null> => readFile(file).catch(ignoring("ENOENT"));
    const found = await tryFile(path);
    if (found) return found;
    await this.room();
    const doomed = (await this.list(id.slice(0, 2))).find((file) => file.startsWith(id) && file.endsWith(".doomed"));
    return (doomed && (await tryFile(join(dirname(path), doomed)))) || tryFile(path);
  }

  /** Removes a damaged chunk, so that the next writer of that content mends it. */
  async forget(id: string): Promise<void> {
    await rm(this.pathOf(id), { force: true });
  }

  /**
   * Deletes the chunks that nothing uses. A writer takes its reference before it looks for the file, so a chunk that
   * is still unused once it has been moved aside cannot be one that a writer has counted on.
   */
  async discard(ids: readonly string[], inUse: (ids: readonly string[]) => Promise<boolean[]>): Promise<void> {
    const before = await inUse(ids);
    const doomed = ids.filter((_, i) => !before[i]).map((id) => ({ id, file: this.aside(id, "doomed") }));
    if (doomed.length === 0) return;
    await Promise.all(doomed.map(({ id, file }) => rename(this.pathOf(id), file).catch(ignoring("ENOENT"))));
    const after = await inUse(doomed.map(({ id }) => id));
    await Promise.all(
      doomed.map(({ id, file }, i) => (after[i] ? rename(file, this.pathOf(id)) : rm(file)).catch(ignoring("ENOENT"))),
    );
  }

  /** The chunks on one shelf that have not changed since `before`. It also tidies what dead processes left there. */
  async settled(shelf: number, before: number): Promise<string[]> {
    const ids: string[] = [];
    for (const file of await this.list(shelf.toString(16).padStart(2, "0"))) {
      const [, id, state] = /^([0-9a-f]{32}\d+)(?:\.\w+\.(draft|doomed))?$/.exec(file) ?? [];
      const path = this.pathOf(file);
      if (!id || ((await stat(path).catch(ignoring("ENOENT")))?.ctimeMs ?? Infinity) > before) continue;
      if (state === "doomed") await rename(path, this.pathOf(id)).catch(ignoring("ENOENT"));
      if (state === "draft") await rm(path, { force: true });
      else ids.push(id);
    }
    return ids;
  }

  private async list(shelf: string): Promise<string[]> {
    return (await readdir(join(this.root, shelf)).catch(ignoring("ENOENT"))) ?? [];
  }

  private pathOf(id: string): string {
    return join(this.root, id.slice(0, 2), id);
  }

  private aside(id: string, state: "draft" | "doomed"): string {
    return `${this.pathOf(id)}.${randomBytes(6).toString("hex")}.${state}`;
  }
}
