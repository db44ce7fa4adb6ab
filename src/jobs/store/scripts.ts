// Every change of a job's state is one script, so no crash can leave a job, its indices and its chunks at odds.
// All but `create` start with a deletion, and so work in a full Redis.
import { LEDGER } from "../bulk/ledger.js";
import { BASICS, Script } from "../redis/script.js";
import { RECORD_BYTES } from "./record.js";

const NAMES = `
local id = ARGV[2]
local key = prefix .. ":job:" .. id
-- Watchers also poll, so a change is made even if its announcement is denied.
local function announce() redis.pcall("PUBLISH", prefix .. ":events", id) end
`;

/**
 * A job's owner is charged `charged` bytes beside its chunks: until it ends, its plan and the room promised to its
 * result, and then that result. A job of format 1 is charged nothing.
 */
const PRELUDE = `${LEDGER}${NAMES}
local FIELDS = {
  "state", "owner", "sequence", "backlog", "retentionMs", "attempt", "engine", "cancel", "crashes", "startedAt",
  "labelIndices", "idempotency", "charged", "promised", "promisedIn", "resultBytes",
  "plan:chunks", "checkpoint:chunks", "result:chunks", "draws:chunks", "artifact:chunks",
}
local job, changes = {}, {}
for i, value in ipairs(redis.call("HMGET", key, unpack(FIELDS))) do job[FIELDS[i]] = value end
local function set(field, value)
  if string.sub(field, -7) == ":chunks" then release(job.owner, job[field]) end
  job[field] = value
  table.insert(changes, field)
  table.insert(changes, value)
end
local function save() redis.call("HSET", key, unpack(changes)) end
local function drop(...)
  local fields = {}
  for _, name in ipairs({ ... }) do
    table.insert(fields, name)
    table.insert(fields, name .. ":chunks")
  end
  redis.call("HDEL", key, unpack(fields))
  for _, name in ipairs({ ... }) do
    release(job.owner, job[name .. ":chunks"])
    job[name .. ":chunks"] = false
  end
end
local function index(name) return prefix .. ":index:" .. job.owner .. ":" .. name end
local function isOpen() return job.state == "queued" or job.state == "running" end
local function moveTo(state)
  redis.call("ZREM", index(job.state), id)
  redis.call("ZADD", index(state), job.sequence, id)
  set("state", state)
  save()
  announce()
end
local function close()
  redis.call("UNLINK", prefix .. ":parcels:" .. id)
  redis.call("ZREM", prefix .. ":unfinished", id)
  redis.call("SREM", job.backlog, id)
  drop("plan", "checkpoint", "attempt")
  if job.charged then charge(job.promisedIn, -job.promised) end
end
local function finish(state)
  close()
  if job.charged then
    local kept = job.resultBytes or ${RECORD_BYTES}
    charge(job.owner, kept - job.charged)
    set("charged", kept)
  end
  local expiresAt = whole(now() + job.retentionMs)
  set("finishedAt", whole(now()))
  set("expiresAt", expiresAt)
  redis.call("ZADD", prefix .. ":expiry", expiresAt, id)
  moveTo(state)
end
`;

/** Arguments: as JSON the terms of admission and the request, then fields. */
export const create: Script = new Script(`${LEDGER}${NAMES}
local terms, request = cjson.decode(ARGV[3]), cjson.decode(ARGV[4])
local index = prefix .. ":index:" .. terms.owner .. ":"
if request.idempotency ~= "" then
  local earlier = redis.call("HMGET", request.idempotency, "id", "body")
  if earlier[1] then return { earlier[2] == request.bodyDigest and "repeated" or "conflict", earlier[1] } end
end
if redis.call("ZCARD", index .. "queued") + redis.call("ZCARD", index .. "running") >= request.maxUnfinished then return { "full" } end
local inFolder = request.promisedIn == ":f" and request.promised or 0
local refused = refusal(terms, request.charged - inFolder, inFolder)
if refused then return refused end
local sequence, createdAt = whole(redis.call("INCR", prefix .. ":sequence")), whole(now())
if not takeDraft(request.draft) then return "lapsed" end
redis.call("HSET", key, "state", "queued", "sequence", sequence, "createdAt", createdAt, unpack(ARGV, 5))
for _, name in ipairs({ index .. "all", index .. "queued", prefix .. ":unfinished", unpack(cjson.decode(request.labelIndices)) }) do
  redis.call("ZADD", name, sequence, id)
end
charge(terms.owner, request.charged)
charge(request.promisedIn, request.promised)
redis.call("SADD", request.backlog, id)
if request.idempotency ~= "" then redis.call("HSET", request.idempotency, "id", id, "body", request.bodyDigest) end
return { "created", id, sequence, createdAt, redis.call("SCARD", request.backlog) }
`);

/**
 * Arguments: the attempt's token, the engine's id, the most crashes in a row, and the error for too many.
 * From here on only that token can write to the job.
 */
export const claim: Script = new Script(`${PRELUDE}
if not isOpen() then return "over" end
if job.cancel then finish("cancelled") return "cancelled" end
if job.attempt == ARGV[3] then return "claimed" end
redis.call("UNLINK", prefix .. ":parcels:" .. id)
if job.attempt then set("crashes", (job.crashes or 0) + 1) end
if tonumber(job.crashes or 0) >= tonumber(ARGV[5]) then
  set("error", ARGV[6])
  finish("failed")
  return "failed"
end
if job.engine and job.engine ~= ARGV[4] then drop("checkpoint") end
set("attempt", ARGV[3])
set("engine", ARGV[4])
set("startedAt", job.startedAt or whole(now()))
moveTo("running")
return "claimed"
`);

/** Arguments: the token, the next state ("running" to stay), a draft, then fields. Returns 0 to an attempt that has been replaced. */
export const update: Script = new Script(`${PRELUDE}
if job.attempt ~= ARGV[3] then return 0 end
if not takeDraft(ARGV[5]) then return "lapsed" end
evenIfFull()
for i = 6, #ARGV, 2 do set(ARGV[i], ARGV[i + 1]) end
if ARGV[4] == "running" then
  save()
  announce()
elseif ARGV[4] ~= "queued" then finish(ARGV[4])
elseif job.cancel then
  save()
  changes = {}
  finish("cancelled")
else
  redis.call("HDEL", key, "attempt")
  moveTo("queued")
end
return 1
`);

/** Arguments: the token and the progress. */
export const report: Script = new Script(`${BASICS}${NAMES}
if redis.call("HGET", key, "attempt") ~= ARGV[3] then return 0 end
evenIfFull()
redis.call("HSET", key, "progress", ARGV[4])
announce()
`);

/** Arguments: the token, a parcel's id and its bytes. */
export const share: Script = new Script(`${BASICS}${NAMES}
if redis.call("HGET", key, "attempt") ~= ARGV[3] then return 0 end
evenIfFull()
return redis.call("HSET", prefix .. ":parcels:" .. id, ARGV[4], ARGV[5])
`);

/** Argument: "force" to end a running job without waiting for its coordinator. Returns 1 if this call ended the job. */
export const cancel: Script = new Script(`${PRELUDE}
if not isOpen() then return 0 end
if job.state == "queued" or ARGV[3] == "force" then finish("cancelled") return 1 end
evenIfFull()
redis.call("HSET", key, "cancel", 1)
return 0
`);

export const remove: Script = new Script(`${PRELUDE}
redis.call("ZREM", prefix .. ":expiry", id)
if not job.state then return 0 end
if isOpen() then close() end
for _, name in ipairs({ "result", "draws", "artifact" }) do release(job.owner, job[name .. ":chunks"]) end
charge(job.owner, -(job.charged or 0))
for _, name in ipairs({ index("all"), index(job.state), unpack(cjson.decode(job.labelIndices)) }) do
  redis.call("ZREM", name, id)
end
if job.idempotency ~= "" then redis.call("DEL", job.idempotency) end
redis.call("UNLINK", key)
announce()
return 1
`);
