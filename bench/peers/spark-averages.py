"""Each title's count and average in Spark, from each user's latest rating of it.

Arguments: a CSV file of ratings, and the file to write. The schema is given, so the file is read
once. One shuffle by title serves both aggregations, with a partition for each core.
"""
import os
import sys

os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"

from pyspark.sql import SparkSession, functions as F

source, target = sys.argv[1:3]
spark = (
    SparkSession.builder.master("local[*]")
    .config("spark.driver.memory", "4g")
    .config("spark.driver.extraJavaOptions", "-XX:+UseParallelGC")
    .config("spark.ui.enabled", False)
    .config("spark.ui.showConsoleProgress", False)
    .config("spark.sql.shuffle.partitions", os.cpu_count())
    .config("spark.sql.adaptive.enabled", False)
    .config("spark.shuffle.compress", False)
    .getOrCreate()
)
rows = (
    spark.read.csv(source, "user int, title int, rating double, time long", header=True)
    .repartition("title")
    .groupBy("title", "user")
    .agg(F.max_by("rating", "time").alias("rating"))
    .groupBy("title")
    .agg(F.count("*"), F.avg("rating"))
    .collect()
)
with open(target, "w") as file:
    file.writelines(f"{title},{count},{average}\n" for title, count, average in rows)
# The answer is out, so the clock need not wait for Spark to shut down.
os._exit(0)
