import { createHash } from "node:crypto";
import type { Redis } from "ioredis";
import { messageOf } from "../../platform/errors.js";
import { repliesOf } from "./connection.js";
import { StoreFull, asUnavailable } from "./refusals.js";

export type ScriptArgument = string | number | Buffer;

/** A Lua script, sent by its hash once Redis has seen it. */
export class Script {
  private readonly hash: string;

  constructor(private readonly source: string) {
    this.hash = createHash("sha1").update(source).digest("hex");
  }

  async run(redis: Redis, ...values: ScriptArgument[]): Promise<unknown> {
    try {
      return await redis.evalsha(this.hash, 0, ...values);
    } catch (error) {
      if (!messageOf(error).startsWith("NOSCRIPT")) throw error;
      return redis.eval(this.source, 0, ...values);
    }
  }
}

/** For scripts whose first argument is the prefix. Times come from Redis, whose clock all processes share. */
export const BASICS = `
local prefix = ARGV[1]
local clock
local function now()
  clock = clock or redis.call("TIME")
  return clock[1] * 1000 + math.floor(clock[2] / 1000)
end
local function whole(number) return string.format("%.0f", number) end
-- A full Redis lets a script go on once it has written, and never refuses a deletion.
local function evenIfFull() redis.call("DEL", prefix .. ":nothing") end
`;

/** Arguments: each command's number of words, and those words. */
const forced: Script = new Script(`${BASICS}
evenIfFull()
local replies, at = {}, 2
while at <= #ARGV do
  table.insert(replies, redis.call(unpack(ARGV, at + 1, at + ARGV[at])))
  at = at + ARGV[at] + 1
end
return replies
`);

/** Runs commands that accepted work depends on, which a full Redis must take if it is ever to empty. They may run twice. */
export async function evenIfFull(redis: Redis, prefix: string, ...commands: ScriptArgument[][]): Promise<unknown[]> {
  try {
    return repliesOf(await redis.pipeline(commands.map((words) => [...words])).exec());
  } catch (error) {
    if (!(asUnavailable(error) instanceof StoreFull)) throw error;
    return (await forced.run(redis, prefix, ...commands.flatMap((words) => [words.length, ...words]))) as unknown[];
  }
}
