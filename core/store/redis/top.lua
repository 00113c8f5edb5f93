#!lua flags=no-writes
-- A page of a sorted set: highest score first, equal scores in ascending order of member. Redis's
-- own reverse order turns ties round too, so a page that begins or ends inside a tie takes other
-- members of it. They are found by rank, however large the tie.
--
-- KEYS[1]  the sorted set
-- ARGV     the offset; the limit, or -1; the lowest score, as ZCOUNT takes it
--
-- Returns up to three lists of member, score, ..., each ascending. A stable sort by score orders them.

local key, from, limit = KEYS[1], tonumber(ARGV[1]), tonumber(ARGV[2])
local to = redis.call('ZCOUNT', key, ARGV[3], '+inf')
if limit >= 0 then to = math.min(to, from + limit) end
if from >= to then return {} end
local size = redis.call('ZCARD', key)

-- Places count from the top, and a span leaves out its end.
local function tieAround(place)
  local score = redis.call('ZRANGE', key, place, place, 'REV', 'WITHSCORES')[2]
  return redis.call('ZCOUNT', key, '(' .. score, '+inf'), redis.call('ZCOUNT', key, score, '+inf')
end

-- The places first..last of the span start..stop, were that span in ascending order.
local function part(start, stop, first, last)
  if first >= last then return {} end
  local shift = size - stop - start
  return redis.call('ZRANGE', key, shift + first, shift + last - 1, 'WITHSCORES')
end

local headStart, headStop = tieAround(from)
if to <= headStop then return { part(headStart, headStop, from, to) } end
local tailStart, tailStop = tieAround(to - 1)
return {
  part(headStart, headStop, from, headStop),
  part(headStop, tailStart, headStop, tailStart),
  part(tailStart, tailStop, tailStart, to),
}
