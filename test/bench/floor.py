"""The least that any miner must do: read each needed column once."""

from harness.sql import Connection, text_rows
from timing import timed

# The columns of tables that the view "probe" reads, directly or through other views.
COUNTS = """
    WITH RECURSIVE used (relation, position) AS (
        VALUES ('pg_temp.probe'::regclass::oid, 0)
        UNION
        SELECT refobjid, refobjsubid
        FROM used
        JOIN pg_rewrite r ON ev_class = relation
        JOIN pg_class c ON c.oid = relation AND relkind = 'v'
        JOIN pg_depend ON (classid, objid, refclassid) = (r.tableoid, r.oid, c.tableoid))
    SELECT format('SELECT %s FROM %s',
                  string_agg(format('count(%I)', attname), ', ' ORDER BY attnum),
                  relation::regclass)
    FROM used
    JOIN pg_class c ON c.oid = relation AND relkind <> 'v'
    JOIN pg_attribute ON (attrelid, attnum) = (relation, position)
    GROUP BY relation"""


def statements(connection: Connection, query: str) -> tuple[str, str]:
    """The floor's settings, with JIT on only if that is faster, and its queries."""
    connection.execute(f"CREATE TEMP VIEW probe AS SELECT FROM ({query}) v")
    sql = "; ".join(row[0] for row in text_rows(connection, COUNTS)) or "SELECT"
    choices = [f"SET max_parallel_workers_per_gather = 0; SET jit = {jit}" for jit in ("on", "off")]

    def seconds(settings: str) -> float:
        connection.execute(settings)
        return timed(connection, sql)

    # A backend's first scan also maps the buffers, which would count against the first choice.
    seconds(choices[0])
    return min(choices, key=seconds), sql
