"""PageRank of an edge list by igraph. Prints the seconds that each run took, and the ranks."""
import json
import sys
import time

import igraph

path, runs = sys.argv[1], int(sys.argv[2])
graph = igraph.Graph.Read_Edgelist(path, directed=True)
seconds = []
for _ in range(runs):
    start = time.perf_counter()
    ranks = graph.pagerank(damping=0.85)
    seconds.append(time.perf_counter() - start)
json.dump({"seconds": seconds, "ranks": ranks}, sys.stdout)
