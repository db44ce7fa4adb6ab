import type { FailureCode, WarningCode } from "./codes/catalogue.js";
import type { Severity } from "./codes/entry.js";

/** One fault in what a user sent. The message says what is wrong and how to mend it. */
export interface Issue {
  field: string;
  message: string;
}

/** A request that is refused before any work starts. */
export class InvalidInput extends Error {
  override readonly name: string = "InvalidInput";

  constructor(readonly issues: readonly Issue[]) {
    super(issues.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join("\n"));
  }
}

export function invalid(field: string, message: string): InvalidInput {
  return new InvalidInput([{ field, message }]);
}

/** Why a job failed, as its status reports it. */
export interface Failure {
  code: FailureCode;
  message: string;
}

/** A fault of the job itself, which a retry would only repeat. The message names the cause and the cure. */
export class JobError extends Error {
  override readonly name: string = "JobError";

  constructor(
    readonly code: FailureCode,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether an error is a fault of Posterity's own, and not of the job. */
export function isBug(error: unknown): boolean {
  return !(error instanceof JobError || error instanceof InvalidInput);
}

export function toFailure(error: unknown): Failure {
  if (error instanceof JobError) return { code: error.code, message: error.message };
  if (error instanceof InvalidInput) return { code: "invalid-job", message: error.message };
  return { code: "internal-error", message: `Posterity itself failed, which is a bug to report: ${messageOf(error)}` };
}

/** Something that a reader of the result should know before trusting it. */
export interface Warning {
  code: WarningCode;
  message: string;
  /** In place of the catalogue's, where its entry says that the code has two grades. */
  severity?: Severity;
}
