// Every change of a job's state is one script, so no crash can leave a job and its indices at odds.
// Times come from Redis, whose clock all processes share.
import { Script } from "../redis/script.js";

const PRELUDE = `
local prefix, id = ARGV[1], ARGV[2]
local job = prefix .. ":job:" .. id
local function get(field) return redis.call("HGET", job, field) end
local function now()
  local time = redis.call("TIME")
  return time[1] * 1000 + math.floor(time[2] / 1000)
end
local function whole(number) return string.format("%.0f", number) end
local function index(name) return prefix .. ":index:" .. get("owner") .. ":" .. name end
-- Watchers also poll, so a change is made even if its announcement is denied.
local function announce() redis.pcall("PUBLISH", prefix .. ":events", id) end
local function setFrom(first)
  if #ARGV >= first then redis.call("HSET", job, unpack(ARGV, first)) end
end
local function isOpen()
  local state = get("state")
  return state == "queued" or state == "running"
end
local function moveTo(state)
  redis.call("ZREM", index(get("state")), id)
  redis.call("ZADD", index(state), get("sequence"), id)
  redis.call("HSET", job, "state", state)
  announce()
end
-- These deletions come before any other write, because a full Redis lets a script go on once it has written.
local function close()
  redis.call("UNLINK", prefix .. ":parcels:" .. id)
  redis.call("ZREM", prefix .. ":unfinished", id)
  redis.call("SREM", get("backlog"), id)
  redis.call("HDEL", job, "plan", "checkpoint", "attempt")
end
local function finish(state)
  close()
  local expiresAt = whole(now() + get("retentionMs"))
  redis.call("HSET", job, "finishedAt", whole(now()), "expiresAt", expiresAt)
  redis.call("ZADD", prefix .. ":expiry", expiresAt, id)
  moveTo(state)
end
`;

/** Arguments: the limit on unfinished jobs, the idempotency key or "", the body's digest, the label indices as JSON, then fields. */
export const create: Script = new Script(`${PRELUDE}
local limit, idempotency, body = tonumber(ARGV[3]), ARGV[4], ARGV[5]
if idempotency ~= "" then
  local earlier = redis.call("HMGET", idempotency, "id", "body")
  if earlier[1] then return { earlier[2] == body and "repeated" or "conflict", earlier[1] } end
end
setFrom(7)
if redis.call("ZCARD", index("queued")) + redis.call("ZCARD", index("running")) >= limit then
  redis.call("DEL", job)
  return { "full" }
end
local sequence, createdAt = whole(redis.call("INCR", prefix .. ":sequence")), whole(now())
redis.call("HSET", job, "state", "queued", "sequence", sequence, "createdAt", createdAt, "labelIndices", ARGV[6], "idempotency", idempotency)
for _, key in ipairs({ index("all"), index("queued"), prefix .. ":unfinished", unpack(cjson.decode(ARGV[6])) }) do
  redis.call("ZADD", key, sequence, id)
end
redis.call("SADD", get("backlog"), id)
if idempotency ~= "" then redis.call("HSET", idempotency, "id", id, "body", body) end
return { "created", id, sequence, createdAt, redis.call("SCARD", get("backlog")) }
`);

/**
 * Arguments: the attempt's token, the engine's id, the most crashes in a row, and the error for too many.
 * From here on only that token can write to the job.
 */
export const claim: Script = new Script(`${PRELUDE}
if not isOpen() then return { "over" } end
if get("cancel") then finish("cancelled") return { "cancelled" } end
if get("attempt") == ARGV[3] then return { "claimed", 0 } end
local crashes = redis.call("HINCRBY", job, "crashes", get("attempt") and 1 or 0)
if crashes >= tonumber(ARGV[5]) then
  redis.call("HSET", job, "error", ARGV[6])
  finish("failed")
  return { "failed" }
end
if get("engine") ~= ARGV[4] then redis.call("HDEL", job, "checkpoint") end
redis.call("UNLINK", prefix .. ":parcels:" .. id)
redis.call("HSET", job, "attempt", ARGV[3], "engine", ARGV[4])
redis.call("HSETNX", job, "startedAt", whole(now()))
moveTo("running")
return { "claimed", crashes }
`);

/** Arguments: the token, the next state ("running" to stay), then fields. Returns 0 to an attempt that has been replaced. */
export const update: Script = new Script(`${PRELUDE}
if get("attempt") ~= ARGV[3] then return 0 end
setFrom(5)
if ARGV[4] == "running" then announce()
elseif ARGV[4] ~= "queued" then finish(ARGV[4])
elseif get("cancel") then finish("cancelled")
else
  redis.call("HDEL", job, "attempt")
  moveTo("queued")
end
return 1
`);

/** Arguments: the token, a parcel's id and its bytes. */
export const share: Script = new Script(`${PRELUDE}
if get("attempt") ~= ARGV[3] then return 0 end
return redis.call("HSET", prefix .. ":parcels:" .. id, ARGV[4], ARGV[5])
`);

/** Argument: "force" to end a running job without waiting for its coordinator. Returns 1 if this call ended the job. */
export const cancel: Script = new Script(`${PRELUDE}
if not isOpen() then return 0 end
if get("state") == "queued" or ARGV[3] == "force" then finish("cancelled") return 1 end
redis.call("HDEL", job, "cancel")
redis.call("HSET", job, "cancel", 1)
return 0
`);

export const remove: Script = new Script(`${PRELUDE}
redis.call("ZREM", prefix .. ":expiry", id)
if not get("state") then return 0 end
close()
for _, key in ipairs({ index("all"), index(get("state")), unpack(cjson.decode(get("labelIndices"))) }) do
  redis.call("ZREM", key, id)
end
if get("idempotency") ~= "" then redis.call("DEL", get("idempotency")) end
redis.call("UNLINK", job)
announce()
return 1
`);
