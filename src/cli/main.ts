import { CommanderError } from "commander";
import { InvalidInput, isBug, messageOf } from "../platform/errors.js";
import { sourceStack } from "../platform/stack.js";
import { program } from "./commands.js";
import { printable } from "./table.js";

/** 0 for a result, 1 for a job that failed, and 2 for input that was refused. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  console.error(isBug(error) ? sourceStack(error) : printable(messageOf(error)));
  return error instanceof InvalidInput ? 2 : 1;
}

/** Runs a command line, and gives its exit code. */
export function execute(words: string[]): Promise<number> {
  return program.parseAsync(words, { from: "user" }).then(() => 0, exitCodeFor);
}
