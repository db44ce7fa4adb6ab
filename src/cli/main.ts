import { CommanderError } from "commander";
import { InvalidInput, JobError } from "../platform/errors.js";
import { printable } from "./table.js";
import { program } from "./commands.js";

/** 0 for a result, 1 for a job that failed, and 2 for input that was refused. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  console.error(error instanceof InvalidInput || error instanceof JobError ? printable(error.message) : error);
  return error instanceof InvalidInput ? 2 : 1;
}

/** Runs a command line, and gives its exit code. */
export function execute(words: string[]): Promise<number> {
  return program.parseAsync(words, { from: "user" }).then(() => 0, exitCodeFor);
}
