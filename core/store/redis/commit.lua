#!lua
-- Applies a commit if its guard holds. Redis never rolls a script back, so all that can be checked
-- is checked before the first write. commit-plan.ts builds the arguments.
--
-- KEYS[1]    the guard's hash
-- KEYS[2..]  every other key that the commit names
-- ARGV[1]    JSON: names, values  the guard's fields, and what each must hold (false for nothing)
--                  types          a letter a key: h, s or z for the type it needs, - for any
--                  steps          flat: an operation, an index into KEYS, a count, that many arguments
--                  blobs          the places in steps that hold a binary value's length
--                  repair         whether it may run though the guard's hash has the field _partial
--                  channel        where to announce it, if anywhere
-- ARGV[2]    the binary values, end to end
--
-- Returns {'done'}; or, having written nothing, {'refused'}, {'denied'} or {'type', index, found};
-- or {'partial', reason} if this commit or an earlier one stopped midway.

local call, unpack, KEYS = redis.call, unpack, KEYS
local plan = cjson.decode(ARGV[1])
local steps, guard = plan.steps, KEYS[1]

local held = call('HMGET', guard, '_partial', unpack(plan.names))
for i, value in ipairs(plan.values) do
  if held[i + 1] ~= value then return { 'refused' } end
end
if held[1] and not plan.repair then return { 'partial', held[1] } end

local may = redis.acl_check_cmd
if not may('UNLINK', guard) then return { 'denied' } end
for command in ('HSET HDEL HINCRBY SADD SREM ZADD ZREM ZINCRBY'):gmatch('%u+') do
  if not may(command, guard, '1', '1') then return { 'denied' } end
end

local typeOf = { [('h'):byte()] = 'hash', [('s'):byte()] = 'set', [('z'):byte()] = 'zset' }
for i = 2, #KEYS do
  local needed = typeOf[plan.types:byte(i)]
  local found = needed and call('TYPE', KEYS[i]).ok
  if found ~= needed and found ~= 'none' then return { 'type', i, found } end
end

-- The shortest decimal that reads back as x, laid out as JavaScript does it.
local function decimal(x)
  if x == 0 then return '0' end
  local text
  for precision = 15, 17 do
    text = string.format('%.' .. precision .. 'g', x)
    if tonumber(text) == x then break end
  end
  if not text:find('e', 1, true) then return text end
  local sign, mantissa, exponent = text:match('^(-?)(.*)e(.*)$')
  local digits, power = mantissa:gsub('%.', ''), tonumber(exponent)
  if power < -6 or power > 20 then return string.format('%s%se%+d', sign, mantissa, power) end
  if power < 0 then return sign .. '0.' .. ('0'):rep(-power - 1) .. digits end
  return sign .. digits .. ('0'):rep(power + 1 - #digits)
end

-- Each takes a key and the span of steps that holds its arguments. Any other operation is a command.
local operations = {}

-- Arguments: field, increment, ...
function operations.addToFields(key, first, last)
  for i = first, last, 2 do
    if call('HINCRBY', key, steps[i], steps[i + 1]) == 0 then call('HDEL', key, steps[i]) end
  end
end

-- Arguments: increment, member, ...
-- A call costs more than its work, so members that are new to the set are added in one.
function operations.addToScores(key, first, last)
  local members, fresh, n = {}, {}, 0
  for i = first + 1, last, 2 do members[#members + 1] = steps[i] end
  for i, held in ipairs(call('ZMSCORE', key, unpack(members))) do
    local amount, member = steps[first + 2 * i - 2], members[i]
    if held then
      if call('ZINCRBY', key, amount, member) == '0' then call('ZREM', key, member) end
    elseif amount ~= '0' then
      fresh[n + 1], fresh[n + 2], n = amount, member, n + 2
    end
  end
  if n > 0 then call('ZADD', key, unpack(fresh)) end
end

-- Arguments: the mean's field, the sum's field, the count's field, the scale.
function operations.setMean(key, first)
  local name, sum, count, scale = unpack(steps, first, first + 3)
  local values = call('HMGET', key, sum, count)
  sum, count = tonumber(values[1] or 0), tonumber(values[2] or 0)
  if count == 0 then return call('HDEL', key, name) end
  call('HSET', key, name, decimal(sum / count / scale))
end

-- Arguments: the index of the extras' key, the members, then as many increments.
function operations.addToMembers(key, first, last)
  local extras, n = KEYS[steps[first]], (last - first) / 2
  local present = call('SMISMEMBER', key, unpack(steps, first + 1, first + n))
  local joining, leaving = {}, {}
  for i = 1, n do
    local member, before = steps[first + i], present[i]
    if before == 1 then before = 1 + (call('HGET', extras, member) or 0) end
    local after = before + steps[first + n + i]
    if before == 0 and after > 0 then joining[#joining + 1] = member end
    if before > 0 and after <= 0 then leaving[#leaving + 1] = member end
    if after > 1 then call('HSET', extras, member, after - 1)
    elseif before > 1 then call('HDEL', extras, member) end
  end
  if joining[1] then call('SADD', key, unpack(joining)) end
  if leaving[1] then call('SREM', key, unpack(leaving)) end
end

local taken = 0
for _, place in ipairs(plan.blobs) do
  local start = taken + 1
  taken = taken + steps[place]
  steps[place] = ARGV[2]:sub(start, taken)
end

local key
local finished, problem = pcall(function()
  local at, length = 1, #steps
  while at <= length do
    local name, first, last = steps[at], at + 3, at + 2 + steps[at + 2]
    local operation = operations[name]
    key = KEYS[steps[at + 1]]
    if operation then operation(key, first, last) else call(name, key, unpack(steps, first, last)) end
    at = last + 1
  end
end)
if not finished then
  local reason = key .. ': ' .. (type(problem) == 'table' and problem.err or problem)
  call('HSET', guard, '_partial', reason)
  return { 'partial', reason }
end

if plan.channel then redis.pcall('PUBLISH', plan.channel, '') end
return { 'done' }
