"""The twelve bibliography questions in Spark SQL, set up for one machine.

Arguments: the folder of generated files, the questions (JSON), the changes (JSON Lines).
Prints JSON: the seconds to start, load and answer once; the seconds to answer again after
each change, from tables cached in a warm session; and the last answers in full.
"""

import json
import os
import sys
import time

started = time.perf_counter()
os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"

from pyspark.sql import SparkSession, functions as F

folder, questions_file, changes_file = sys.argv[1:4]
with open(questions_file) as file:
    questions = json.load(file)

# Schemas are given, so no pass is spent inferring them, and they leave out what no question reads.
ARTICLE = """id string, title string, year int, authors array<struct<id: string, org: string>>,
    venue string, volume string, keywords array<string>, fields array<string>"""
SCHEMAS = {
    "articles": ARTICLE,
    "authors": "id string, name string, nationality string",
    "venues": "name string, type string, city string",
}
BYLINES = "(select id, title, year, venue, by.id author, by.org from articles lateral view explode(authors) as by)"
TEAMS = f"(select b.*, p.name, p.nationality from {BYLINES} b join authors p on p.id = b.author)"

SQL = {
    "venue-of": """select id, title, venue, type from articles left join venues on name = venue
        where lower(title) = lower(:title) order by id""",
    "find-articles": "select id, title, year from articles where title ilike :pattern order by id",
    "compatriots": f"""select id, name, nationality from authors where nationality in
        (select nationality from {TEAMS} where lower(title) = lower(:title)) order by id""",
    "top-keywords": f"""select keyword, count(*) articles from
        (select explode(keywords) keyword from articles where id in
            (select id from {TEAMS} where nationality = :nationality))
        group by keyword order by articles desc, keyword""",
    "cities": """select city, count(*) venues from venues group by city
        having count(*) > :moreThan order by venues desc, city""",
    "fields": """select field, count(*) articles from (select explode(fields) field from articles)
        group by field having count(*) > :moreThan order by articles desc, field""",
    "volumes": """select venue, volume, count(*) articles from articles where year > :after
        group by venue, volume having count(*) > :moreThan order by articles desc, venue, volume""",
    "venue-years": """select venue, year, count(*) articles from articles where venue =
        (select venue from articles group by venue order by count(*) desc, venue limit 1)
        group by venue, year order by articles desc, year""",
    "international-articles": f"""select id, title, size(nations) count, sort_array(nations) nationalities
        from (select id, title, collect_set(nationality) nations from {TEAMS} where year > :after
            group by id, title)
        where size(nations) > :moreThan order by count desc, id""",
    "journal-authors": f"""select id, name, size(journals) count, sort_array(journals) venues
        from (select author, collect_set(venue) journals from {BYLINES} join venues on name = venue
            where type = 'journal' group by author) join authors on id = author
        where size(journals) > :moreThan order by count desc, id""",
    "pangram-articles": f"""select id, title, sort_array(names) authors
        from (select id, title, collect_list(name) names from {TEAMS} group by id, title)
        where translate('abcdefghijklmnopqrstuvwxyz', lower(concat_ws('', names)), '') = ''
        order by id""",
    "affiliated": f"""select id, title, author, name, org from {TEAMS} where org ilike :pattern
        order by title, name, id, author""",
}

spark = (
    SparkSession.builder.master("local[*]")
    .config("spark.driver.memory", "4g")
    .config("spark.ui.enabled", False)
    .config("spark.ui.showConsoleProgress", False)
    .config("spark.sql.shuffle.partitions", os.cpu_count())
    .config("spark.sql.adaptive.enabled", False)
    .config("spark.sql.autoBroadcastJoinThreshold", "64m")
    .config("spark.sql.inMemoryColumnarStorage.compressed", False)
    .config("spark.shuffle.compress", False)
    .config("spark.broadcast.compress", False)
    .getOrCreate()
)
tables = {name: spark.read.json(f"{folder}/{name}.jsonl", schema).cache() for name, schema in SCHEMAS.items()}
for name, table in tables.items():
    table.createOrReplaceTempView(name)


def answer(limit):
    def rows(name):
        frame = spark.sql(SQL[name], args=questions[name])
        return [row.asDict() for row in (frame.limit(limit) if limit else frame).collect()]

    return {name: rows(name) for name in questions}


def replace(changes):
    """Lays the changed articles over the cached ones, so that nothing is read or cached again."""
    ids = [json.loads(line)["id"] for line in changes]
    lines = spark.range(1, numPartitions=1).select(F.explode(F.lit(changes)).alias("line"))
    changed = lines.select(F.from_json("line", ARTICLE).alias("row")).select("row.*")
    kept = tables["articles"].where(~F.col("id").isin(ids))
    kept.unionByName(changed).createOrReplaceTempView("articles")


answer(20)
first = time.perf_counter() - started

with open(changes_file) as file:
    changes = file.readlines()
again = []
for count in range(1, len(changes) + 1):
    started = time.perf_counter()
    replace(changes[:count])
    answer(20)
    again.append(time.perf_counter() - started)

json.dump({"first": first, "again": again, "answers": answer(None)}, sys.stdout)
