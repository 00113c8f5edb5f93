#!lua flags=no-writes
-- How many members come before one, in the order of top.lua: those that score more, and those tied
-- with it that sort before it.
--
-- KEYS[1]  the sorted set
-- ARGV[1]  the member
--
-- Returns that number, or nothing if it is no member.

local key, member = KEYS[1], ARGV[1]
local score = redis.call('ZSCORE', key, member)
if not score then return false end
local tiedBefore = redis.call('ZRANK', key, member) - redis.call('ZCOUNT', key, '-inf', '(' .. score)
return redis.call('ZCOUNT', key, '(' .. score, '+inf') + tiedBefore
