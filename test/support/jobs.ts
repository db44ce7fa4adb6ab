import { exportDraws } from "../../src/data/export.js";
import { fit } from "./fit.js";
import { CONJUGATE_JOB } from "./posterior.js";
import { shifted } from "./seed.js";

export function rejectionJob(simulations, rest = {}) {
  return { ...CONJUGATE_JOB, method: { name: "abc-rejection", simulations }, seed: shifted(1), ...rest };
}

export const SMALL_JOB = rejectionJob(3000);
/** It would take a day. */
export const ENDLESS_JOB = rejectionJob(1e12);

/** The CSV that a job gives when nothing disturbs it. */
export async function undisturbed(job) {
  return [...exportDraws((await fit(job, { exactSeed: true })).draws, "csv")].join("");
}
