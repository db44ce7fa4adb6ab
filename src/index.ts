// The package's exports, for running jobs in-process.
export type { Draws } from "./data/draws.js";
export { readTable } from "./data/read.js";
export type { Progress } from "./engine/messages.js";
export type { ParameterSummary, Result } from "./engine/result-schema.js";
export { type Fit, type FitOptions, LocalEngine } from "./jobs/local.js";
export type { ModelModule } from "./models/hosts/module.js";
export { InvalidInput, type Issue, JobError } from "./platform/errors.js";
export type { CheckReport } from "./method-runtime/model-check/report.js";
