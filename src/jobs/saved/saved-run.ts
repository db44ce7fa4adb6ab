// One attempt at a job that is kept in a folder: whose folder it is, where to resume, and what to write.
import { readFileSync } from "node:fs";
import type { Sheet } from "../../data/sheet.js";
import type { Ending, Packed } from "../../engine/messages.js";
import type { Plan } from "../../engine/plan.js";
import { digest, encode } from "../../platform/codec.js";
import { messageOf } from "../../platform/errors.js";
import { formatDuration } from "../../platform/estimates.js";
import { packagePath } from "../../platform/package.js";
import { listed } from "../../platform/phrases.js";
import { bodyDigest } from "../body-digest.js";
import type { PlannedJob, PlanningOptions } from "../planner.js";
import { type Head, RunFolder, SAVED_FORMAT, type Standing } from "./folder.js";

type Planner = (job: unknown, options: PlanningOptions) => Promise<PlannedJob>;

function sheetsDigest(sheets: readonly Sheet[]): string {
  return digest(
    ...sheets.flatMap(({ names, columns, levels }) => [
      JSON.stringify([names, levels ?? {}]),
      // The bits of a NaN may differ between machines.
      ...columns.map((column) => new Uint8Array(column.map((x) => (Number.isNaN(x) ? Number.MAX_VALUE : x)).buffer)),
    ]),
  );
}

/** A new engine compiles the same source to other WebAssembly, so then a model's hash says nothing. */
function differences(stored: Head, wanted: Head, plan: Plan): string[] {
  const isComparable = stored.engine === wanted.engine || plan.problem.model?.definition.code.host !== "wasm";
  const parts = ["job", "data", ...(isComparable ? (["model"] as const) : [])] as const;
  return parts.filter((part) => stored[part] !== wanted[part]);
}

export class SavedRun {
  private writing: Promise<void> = Promise.resolve();
  private isUnwritten: boolean = false;
  private hasWarned: boolean = false;

  private constructor(
    private readonly folder: RunFolder,
    readonly plan: Plan,
    private readonly basis: string,
    readonly finished: Packed | null,
    public standing: Standing | null,
    private readonly notify: (message: string) => void,
  ) {}

  /** Nothing is written unless the folder is empty or this job's. */
  static async open(
    path: string,
    planner: Planner,
    given: unknown,
    options: PlanningOptions,
    notify: (message: string) => void,
  ): Promise<SavedRun> {
    const folder = new RunFolder(path, "--save");
    const before = folder.head();
    const { labels: _labels, priority: _priority, ...job } = given as Record<string, unknown>;
    const read = new Map<unknown, Sheet>();
    const dataset = async (id: string): Promise<Sheet | undefined> => {
      const sheet = await options.sources.dataset(id);
      if (sheet) read.set(id, sheet);
      return sheet;
    };
    const seeded = before && job.seed === undefined ? { ...(given as object), seed: before.seed } : given;
    const { plan } = await planner(seeded, { ...options, sources: { ...options.sources, dataset } });
    const wanted: Head = {
      format: SAVED_FORMAT,
      seed: plan.seed,
      job: bodyDigest(job),
      data: sheetsDigest([...(options.table ? [options.table] : []), ...read.values()]),
      model: plan.problem.model?.definition.id ?? null,
      engine: readFileSync(packagePath("dist", "engine-id"), "utf8"),
    };
    const head = before ?? (await folder.create(wanted)) ?? wanted;
    const changed = differences(head, wanted, plan);
    if (changed.length > 0 || head.seed !== wanted.seed)
      throw folder.refusal(
        `holds another run, whose ${listed(changed) || "seed"} ${changed.length > 1 || changed[0] === "data" ? "differ" : "differs"} from this one's. It was left as it is. Name a new folder.`,
      );

    const basis = digest(wanted.engine, encode([plan.problem, plan.method]));
    const finished = folder.finished();
    if (finished) {
      const proviso = head.model === wanted.model ? "" : ", by another release and another build of the model";
      notify(`${path} holds this job finished${proviso}. This is its result.`);
      return new SavedRun(folder, plan, basis, finished, null, notify);
    }
    await folder.sweep();
    const table = options.table ?? read.get(job.dataset);
    if (table) await folder.saveTable(table);
    const found = folder.standing();
    const standing = found !== "damaged" && found?.basis === basis ? found : null;
    if (standing) notify(`Resuming from ${path}, after ${formatDuration(standing.seconds)} of work.`);
    else if (found === "damaged") notify(`The checkpoint in ${path} is damaged, so the run starts again.`);
    else if (found) notify(`The checkpoint in ${path} is of another release or other inputs, so the run starts again.`);
    return new SavedRun(folder, plan, basis, null, standing, notify);
  }

  /** Only the latest is written, and never two at once. */
  record(checkpoint: Uint8Array, partial: Packed | null, seconds: number): void {
    this.standing = { basis: this.basis, checkpoint, partial: partial ?? this.standing?.partial ?? null, seconds };
    if (this.isUnwritten) return;
    this.isUnwritten = true;
    this.writing = this.writing.then(() => {
      this.isUnwritten = false;
      return this.tolerantly(this.folder.saveStanding(this.standing as Standing));
    });
  }

  async end(ending: Ending): Promise<void> {
    const { standing } = this;
    if (ending.state === "cancelled" && standing) this.record(standing.checkpoint, ending.packed, standing.seconds);
    await this.writing;
    this.hasWarned = false;
    if (ending.state === "succeeded") await this.tolerantly(this.folder.finish(ending.packed));
    else if (ending.state === "failed") await this.tolerantly(this.folder.abandon());
    else this.notify(`The same command resumes the run from ${this.folder.path}.`);
  }

  /** A full disk must not cost the run the result that it can still print. */
  private tolerantly(write: Promise<void>): Promise<void> {
    return write.catch((error: unknown) => {
      if (!this.hasWarned) this.notify(`Cannot save the run in ${this.folder.path} (${messageOf(error)}). Make room.`);
      this.hasWarned = true;
    });
  }
}
