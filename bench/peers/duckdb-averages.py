"""Each title's count and average in DuckDB, from each user's latest rating of it.

Arguments: a CSV file of ratings, and the file to write.
"""
import sys

import duckdb

source, target = sys.argv[1:3]
duckdb.sql("set preserve_insertion_order = false")
duckdb.sql(
    """select title, count(*), avg(rating) from (
        select title, arg_max(rating, at_time) rating
        from read_csv($source, header = true, auto_detect = false,
            columns = {rater: 'int', title: 'int', rating: 'double', at_time: 'bigint'})
        group by title, rater)
    group by title""",
    params={"source": source},
).write_csv(target, header=False)
