"""Reads the views with redis-py: pip install redis."""

import os

import redis

url: str = os.environ.get("TAILRACE_REDIS", "redis://127.0.0.1:6379")
views: str = os.environ.get("TAILRACE_NAMESPACE", "tailrace") + ":{ratings}"
store = redis.Redis.from_url(url, decode_responses=True)

for title_id in store.zrevrange(f"{views}:titles-by-average", 0, 9):
    title: dict[str, str] = store.hgetall(f"{views}:title:{title_id}")
    print(f"{title.get('name', title_id)}: {title['average']}")
print("drama:", store.hget(f"{views}:keyword:drama", "average"))
