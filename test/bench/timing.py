"""The time of one statement."""

import time

from harness.sql import Connection


def timed(connection: Connection, sql: str) -> float:
    """The seconds until the last row is in libpq's memory. No row is converted to Python."""
    with connection.cursor() as cursor:
        start = time.perf_counter()
        cursor.execute(sql)
        return time.perf_counter() - start
