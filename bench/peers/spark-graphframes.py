"""Reads a graphframes export as the manual says to.

Usage: spark-graphframes.py FOLDER. Prints JSON: the rows of both tables, and the triangles that
joining the edges finds.
"""

import json
import os
import sys

os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"

from pyspark.sql import SparkSession

spark = (
    SparkSession.builder.master("local[*]")
    .config("spark.ui.enabled", False)
    .config("spark.sql.shuffle.partitions", os.cpu_count())
    .getOrCreate()
)
vertices, edges = (
    spark.read.csv(f"{sys.argv[1]}/{name}.csv", header=True, escape='"', multiLine=True)
    for name in ("vertices", "edges")
)
edges.createTempView("edges")
[[triangles]] = spark.sql(
    """select count(*) from edges a
    join edges b on b.src = a.dst join edges c on c.src = b.dst and c.dst = a.src
    where a.src < a.dst and b.src < b.dst"""
).collect()

json.dump(
    {"vertices": vertices.collect(), "edges": edges.collect(), "triangles": triangles}, sys.stdout
)
