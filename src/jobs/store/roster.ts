// Which workers are alive, and what each can run. A heartbeat writes one entry and reads none, and a worker reads the
// others only when it has a job and the membership has changed, so the cost is linear in the workers.
import type { Redis } from "ioredis";
import { BASICS, Script } from "../redis/script.js";
import type { Keys } from "./keys.js";

export interface WorkerInfo {
  id: string;
  version: string;
  /** The newest stored format that it reads. */
  format: number;
  engine: string;
  threads: number;
  busyThreads: number;
  jobs: number;
  /** The ids of the operator's models that it has. */
  models: string[];
  /** Set while it cannot use the store's folder. */
  lacksStore?: boolean;
}

const PRELUDE = `${BASICS}
local workers, edition = prefix .. ":workers", prefix .. ":workers-edition"
local function revise(id) redis.call("SET", edition, whole(now()) .. id) end
`;

/** Arguments: a worker's id, its entry and how long that lasts. Returns whether it is new, and the edition. */
const beat: Script = new Script(`${PRELUDE}
local isNew = 1 - redis.call("HDEL", workers, ARGV[2])
redis.call("HSET", workers, ARGV[2], whole(now() + ARGV[4]) .. " " .. ARGV[3])
if isNew == 1 then revise(ARGV[2]) end
return { isNew, redis.call("GET", edition) }
`);

/** Returns the edition and the live entries, and removes the others. */
const callRoll: Script = new Script(`${PRELUDE}
local live, entries = {}, redis.call("HGETALL", workers)
for i = 1, #entries, 2 do
  local space = string.find(entries[i + 1], " ", 1, true)
  if tonumber(string.sub(entries[i + 1], 1, space - 1)) >= now() then table.insert(live, string.sub(entries[i + 1], space + 1))
  else
    redis.call("HDEL", workers, entries[i])
    revise(entries[i])
  end
end
return { redis.call("GET", edition), "[" .. table.concat(live, ",") .. "]" }
`);

const leave: Script = new Script(`${PRELUDE}
redis.call("HDEL", workers, ARGV[2])
revise(ARGV[2])
`);

export class Roster {
  /** As of the last reading. */
  workers: WorkerInfo[] = [];
  private readonly editions: Record<"read" | "heard", string | null> = { read: "", heard: null };

  constructor(
    private readonly redis: Redis,
    private readonly keys: Keys,
  ) {}

  /** Returns whether Redis did not know this worker. */
  async beat(info: WorkerInfo, lastsMs: number): Promise<boolean> {
    const reply = await beat.run(this.redis, this.keys.prefix, info.id, JSON.stringify(info), lastsMs);
    const [isNew, edition] = reply as [number, string | null];
    this.editions.heard = edition;
    return isNew === 1;
  }

  async refresh(): Promise<WorkerInfo[]> {
    const [edition, entries] = (await callRoll.run(this.redis, this.keys.prefix)) as [string | null, string];
    this.editions.read = this.editions.heard = edition;
    return (this.workers = JSON.parse(entries) as WorkerInfo[]);
  }

  /** Reads again only if a heartbeat has heard that a worker came or went. */
  async catchUp(): Promise<void> {
    if (this.editions.read !== this.editions.heard) await this.refresh();
  }

  async leave(id: string): Promise<void> {
    await leave.run(this.redis, this.keys.prefix, id);
  }
}

export function canRun({ models }: WorkerInfo, requires: readonly string[]): boolean {
  return requires.every((id) => models.includes(id));
}
