// Tells the ways in which Redis can be out of use from each other, and from bugs.
import { messageOf } from "../../platform/errors.js";

/** Redis or the store's folder cannot be used now. The caller may try again. */
export class StoreUnavailable extends Error {}

/** It will pass only when something is deleted, or more room is given. */
export class StoreFull extends StoreUnavailable {}

/** A script's error holds the refusal of the command inside it, so these are looked for anywhere in a message. */
const REFUSALS: [RegExp, string][] = [
  [/\b(READONLY|MASTERDOWN|UNBLOCKED)\b/, "Redis is a read-only replica, as after a failover"],
  [/\bNOPERM\b|user executing the script|ACL failure/, "Redis's ACL denies a command, a key or a channel"],
  [/\b(NOAUTH|WRONGPASS)\b/, "Redis refuses the user or the password"],
  [/\bLOADING\b/, "Redis is loading its data"],
  [/\bMISCONF\b/, "Redis cannot write to its disk"],
  [/\bNOREPLICAS\b/, "Redis has too few replicas to take writes"],
  [/\bBUSY\b/, "Redis is busy with another program's script"],
  [/max number of clients/, "Redis has too many clients"],
  [/sentinels are unreachable/, "No sentinel names a primary"],
];

const SILENCE =
  /Connection is closed|Stream isn't writeable|Command timed out|max retries per request|Socket timeout|Command aborted|\bE(CONN\w+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|\w+UNREACH)\b|^connect E|socket disconnected/;

/** Null for an error that says nothing of the store's state, which is a bug. */
export function asUnavailable(cause: unknown): StoreUnavailable | null {
  if (cause instanceof StoreUnavailable) return cause;
  const message = messageOf(cause);
  if (/\bOOM\b/.test(message)) return new StoreFull("Redis is full", { cause });
  const refusal = REFUSALS.find(([pattern]) => pattern.test(message));
  if (refusal) return new StoreUnavailable(refusal[1], { cause });
  return SILENCE.test(message) ? new StoreUnavailable("Redis is not answering", { cause }) : null;
}

export function unavailable(error: unknown): never {
  throw asUnavailable(error) ?? error;
}

/** For the log. An error of ioredis is never logged whole, since it holds its command's arguments: data, or a password. */
export function reasonOf({ message, cause }: StoreUnavailable): string {
  return cause === undefined ? message : `${message} (${messageOf(cause)})`;
}
