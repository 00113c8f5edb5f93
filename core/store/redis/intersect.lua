#!lua flags=no-writes
-- The members common to some sets, with their scores. SINTER starts from the smallest set.
--
-- KEYS     the sets, then the sorted sets
-- ARGV[1]  how many of them are sets
--
-- Returns the members, then for each sorted set a list of their scores, nil where there is none.

local sets = tonumber(ARGV[1])
local members = redis.call('SINTER', unpack(KEYS, 1, sets))
local result = { members }
for k = sets + 1, #KEYS do
  local scores = {}
  for first = 1, #members, 1000 do
    local last = math.min(first + 999, #members)
    for i, score in ipairs(redis.call('ZMSCORE', KEYS[k], unpack(members, first, last))) do
      scores[first + i - 1] = score
    end
  end
  result[#result + 1] = scores
end
return result
