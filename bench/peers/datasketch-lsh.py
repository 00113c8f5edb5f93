"""datasketch's MinHashLSH on Redis, with its bulk hashing and buffered inserts.

Arguments: Redis's URL, the items (JSON Lines), the lookups (JSON), bands, rows.
Prints JSON: the seconds that each part took, and the ten best items of each lookup.
"""
import heapq
import json
import sys
from time import perf_counter
from urllib.parse import urlparse

from datasketch import MinHash, MinHashLSH
from redis import Redis

url, items_file, lookups_file = sys.argv[1:4]
bands, rows = map(int, sys.argv[4:6])
server = {"host": urlparse(url).hostname, "port": urlparse(url).port}
redis = Redis(**server)
index = MinHashLSH(
    num_perm=bands * rows,
    params=(bands, rows),
    storage_config={"type": "redis", "basename": b"datasketch", "redis": server},
)


def minhashes(lists):
    encoded = ([keyword.encode() for keyword in keywords] for keywords in lists)
    return MinHash.generator(encoded, num_perm=bands * rows)


def best(keywords, ids):
    """datasketch gives only candidates, so its user stores their keywords and ranks them."""
    ranked = []
    for id, stored in zip(ids, redis.hmget("datasketch-keywords", ids) if ids else []):
        theirs = stored.decode().split(",")
        shared = len(keywords.intersection(theirs))
        ranked.append((-shared / (len(keywords) + len(theirs) - shared), id))
    return [{"id": id, "similarity": -score} for score, id in heapq.nsmallest(10, ranked)]


start = perf_counter()
with open(items_file) as lines:
    items = {item["id"]: item["keywords"] for item in map(json.loads, lines)}
with index.insertion_session() as session:
    for id, minhash in zip(items, minhashes(items.values())):
        session.insert(id, minhash, check_duplication=False)
redis.hset("datasketch-keywords", mapping={id: ",".join(words) for id, words in items.items()})
inserting = perf_counter() - start

with open(lookups_file) as file:
    lookups = json.load(file)
start = perf_counter()
candidates = [index.query(minhash) for minhash in minhashes(lookups)]
finding = perf_counter() - start
answers = [best(set(keywords), ids) for keywords, ids in zip(lookups, candidates)]
looking = perf_counter() - start

json.dump(
    {"inserting": inserting, "finding": finding, "looking": looking, "answers": answers},
    sys.stdout,
)
