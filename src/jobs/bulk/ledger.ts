// Counts the references to each chunk, and the bytes of each key. A stored value is a list of names with spaces between:
// "r" for a chunk in Redis or "f" for one in the folder, and then its id. A writer first takes references under a draft,
// then writes what is missing, and then hands the draft to a job or an upload in the script that stores the list.
// So no chunk is collected while it is written, and a writer that dies leaves only a draft, which expires.
import { BASICS, Script } from "../redis/script.js";

/** For scripts whose first argument is the prefix. */
export const LEDGER = `${BASICS}
local usage, counts = prefix .. ":usage", prefix .. ":chunks"
local drafts, deadlines = prefix .. ":drafts", prefix .. ":draft-deadlines"

-- An account is a key's name, or ":r" or ":f" for the room that is promised to results in each place.
local function charge(account, bytes)
  if bytes ~= 0 and redis.call("HINCRBY", usage, account, whole(bytes)) == 0 then redis.call("HDEL", usage, account) end
end
local function size(name) return tonumber(string.sub(name, 34)) end
local function release(owner, list)
  local freed = 0
  for name in string.gmatch(list or "", "%S+") do
    if redis.call("HINCRBY", counts, name, -1) <= 0 then
      redis.call("HDEL", counts, name)
      freed = freed + size(name)
      if string.sub(name, 1, 1) == "r" then redis.call("UNLINK", prefix .. ":chunk:" .. name)
      else redis.call("ZADD", prefix .. ":garbage", whole(now()), name) end
    end
  end
  charge(owner, -freed)
end
local function takeDraft(id)
  return id == "" or redis.call("ZREM", deadlines, id) + redis.call("HDEL", drafts, id) == 2
end
local function dropDraft(id)
  local draft = redis.call("HGET", drafts, id)
  takeDraft(id)
  if draft then release(string.match(draft, "^(%S+) (.*)$")) end
end

-- Why there is no room for so many more bytes in Redis and in the folder, or nil.
local function refusal(terms, r, f)
  if r + f == 0 or not terms.share then return nil end
  local held = redis.call("HMGET", usage, terms.owner, ":r", ":f")
  if terms.quota and (held[1] or 0) + r + f > terms.quota then return "over-quota" end
  if f > 0 and (held[3] or 0) + f > terms.folderRoom then return "folder-full" end
  local info = r > 0 and redis.pcall("INFO", "memory")
  if type(info) ~= "string" then return nil end
  local function field(name) return tonumber(string.match(info, "\\n" .. name .. ":(%d+)") or 0) end
  local used = field("used_memory") - field("mem_not_counted_for_evict")
  if field("maxmemory") > 0 and used + (held[2] or 0) + r > terms.share * field("maxmemory") then return "redis-full" end
end
`;

/** Arguments: the terms, the draft's id, its life and its list. Returns a refusal, or the names that Redis lacks. */
export const openDraft: Script = new Script(`${LEDGER}
local terms, id, list = cjson.decode(ARGV[2]), ARGV[3], ARGV[5]
local seen, fresh, absent = {}, { r = 0, f = 0 }, {}
for name in string.gmatch(list, "%S+") do
  if not seen[name] then
    seen[name] = true
    local place, isKnown = string.sub(name, 1, 1), redis.call("HEXISTS", counts, name) == 1
    if not isKnown then fresh[place] = fresh[place] + size(name) end
    if place == "r" and not (isKnown and redis.call("EXISTS", prefix .. ":chunk:" .. name) == 1) then table.insert(absent, name) end
  end
end
if redis.call("HEXISTS", drafts, id) == 1 then return absent end
local refused = refusal(terms, fresh.r, fresh.f)
if refused then return refused end
evenIfFull()
for name in string.gmatch(list, "%S+") do redis.call("HINCRBY", counts, name, 1) end
charge(terms.owner, fresh.r + fresh.f)
redis.call("HSET", drafts, id, terms.owner .. " " .. list)
redis.call("ZADD", deadlines, whole(now() + ARGV[4]), id)
return absent
`);

/** Arguments: a chunk's name and its bytes. A full Redis refuses this one. */
export const writeChunk: Script = new Script(`${LEDGER}
if redis.call("HEXISTS", counts, ARGV[2]) == 1 then redis.call("SET", prefix .. ":chunk:" .. ARGV[2], ARGV[3]) end
`);

/** Arguments: a draft's id and its further life. */
export const renewDraft: Script = new Script(`${LEDGER}
evenIfFull()
redis.call("ZADD", deadlines, "XX", whole(now() + ARGV[3]), ARGV[2])
`);

/** Argument: a draft's id. Without one, it drops those whose time is up. */
export const dropDrafts: Script = new Script(`${LEDGER}
for _, id in ipairs(ARGV[2] and { ARGV[2] } or redis.call("ZRANGEBYSCORE", deadlines, "-inf", whole(now()), "LIMIT", 0, 50)) do
  dropDraft(id)
end
`);

/** Arguments: names. Returns 1 for each that is in use. It writes, so that a replica, which may be behind, refuses it. */
export const inUse: Script = new Script(`${LEDGER}
evenIfFull()
local uses = {}
for i = 2, #ARGV do uses[i - 1] = redis.call("HEXISTS", counts, ARGV[i]) end
return uses
`);

/** Arguments: the terms and a number of bytes. Returns a refusal, or takes a write. */
export const probe: Script = new Script(`${LEDGER}
local refused = refusal(cjson.decode(ARGV[2]), tonumber(ARGV[3]), 0)
if not refused then redis.call("SET", prefix .. ":probe", "", "PX", 1000) end
return refused
`);
