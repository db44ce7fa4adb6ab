// On one machine, a saved run's folder stands wherever a job's id would.
import { resolve } from "node:path";
import type { Packed, StoredDraws } from "../../engine/messages.js";
import { restatePacked } from "../../engine/supervisor.js";
import { parseResult } from "../../engine/verdict.js";
import { decode } from "../../platform/codec.js";
import type { Sources } from "../planner.js";
import { RunFolder, isSavedRun } from "./folder.js";

/** The result of a run, or the partial one of a run that was stopped. */
export function packedIn(folder: RunFolder): Packed | null {
  if (!folder.head()) return null;
  const finished = folder.finished();
  const standing = finished ? null : folder.standing();
  const partial = standing === "damaged" ? null : standing?.partial;
  return finished ?? (partial ? restatePacked(partial, "cancelled") : null);
}

/** A path is looked for from each of `bases` in turn. */
export function savedSources(bases: readonly string[]): Pick<Sources, "artifact" | "finished"> {
  const open = (id: string): { folder: RunFolder; packed: Packed } | undefined => {
    const path = bases.map((base) => resolve(base, id)).find(isSavedRun);
    const folder = path === undefined ? null : new RunFolder(path, "");
    const packed = folder && packedIn(folder);
    return folder && packed ? { folder, packed } : undefined;
  };
  return {
    artifact(id) {
      const found = open(id);
      return Promise.resolve(found && (found.packed.artifact ? decode(found.packed.artifact) : null));
    },
    finished(id) {
      const found = open(id);
      if (!found) return Promise.resolve(undefined);
      const { folder, packed } = found;
      const draws = decode(packed.draws) as StoredDraws;
      return Promise.resolve({ result: parseResult(packed.result), draws, table: folder.table() });
    },
  };
}
