import { CURVES } from "./curves.js";
import type { Problem } from "./problem.js";
import { ROWS } from "./rows.js";
import { SERIES } from "./series.js";
import { UNSEEN } from "./unseen.js";

/** Those with which the default method was built. */
export const FAMILIAR: Problem[] = [...ROWS, ...SERIES, ...CURVES];

export const PROBLEMS: Problem[] = [...FAMILIAR, ...UNSEEN];
