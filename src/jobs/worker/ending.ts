// Stores how an attempt ended, or the most of that for which there is room.
import type { Ending, Packed, Progress } from "../../engine/messages.js";
import { judge, parseResult } from "../../engine/verdict.js";
import { type Warning, toFailure } from "../../platform/errors.js";
import { FolderUnusable } from "../bulk/folder.js";
import { StoreFull } from "../redis/refusals.js";
import { type Attempt, standingOf } from "../store/attempt.js";
import type { WorkerContext } from "./context.js";
import { NO_ROOM } from "./patience.js";

const NOT_KEPT: Warning = {
  code: "not-kept",
  message:
    "The service had no room for what this job keeps for later ones, so no job can continue from it. Its posterior is whole. To keep all, free some room and submit it again.",
};

function withoutArtifact({ result: json, draws }: Packed): Packed {
  const result = parseResult(json);
  return { result: JSON.stringify({ ...result, ...judge([...result.warnings, NOT_KEPT]) }), draws, artifact: null };
}

/** How a job ends that the worker cannot carry on with. One whose folder is out of reach may fare better elsewhere. */
export function endingAfter({ link }: WorkerContext, error: unknown): Ending {
  link.note("A job cannot go on here", error);
  if (error instanceof FolderUnusable) return { state: "suspended", checkpoint: null };
  return { state: "failed", failure: error instanceof StoreFull ? NO_ROOM : toFailure(error) };
}

function nextBest(context: WorkerContext, ending: Ending, error: unknown): Ending {
  if (ending.state === "suspended") return { state: "suspended", checkpoint: null };
  if (error instanceof StoreFull && ending.state !== "failed" && ending.packed?.artifact)
    return { ...ending, packed: withoutArtifact(ending.packed) };
  return ending.state === "cancelled" ? { state: "cancelled", packed: null } : endingAfter(context, error);
}

/** The ending that was stored. Null if the attempt has been replaced. */
export async function storeEnding(
  context: WorkerContext,
  attempt: Attempt,
  ending: Ending,
  progress: Progress | null,
): Promise<Ending | null> {
  try {
    let tries = 0;
    const isGone = async (): Promise<boolean> =>
      tries++ > 0 && (await standingOf(context.redis, context.keys, attempt.job.id, attempt.token)) === "lost";
    const write = async (): Promise<boolean> => !(await isGone()) && attempt.end(ending, progress);
    return (await context.patience.persist(write, context.closing, progress?.seconds)) ? ending : null;
  } catch (error) {
    const isLeast = ending.state === "failed" || !(ending.state === "suspended" ? ending.checkpoint : ending.packed);
    if (isLeast) throw error;
    const lesser: Ending = context.closing.aborted
      ? { state: "suspended", checkpoint: null }
      : nextBest(context, ending, error);
    return storeEnding(context, attempt, lesser, progress);
  }
}
