"""A coordinator, and shards that hold TPC-H's orders and lineitem by order key."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from libpq import Connection, literal
from relay import LOOPBACK, Relay
from server import GENERATED, Server

SHARDS = 2
# Each table's shard key, and its primary key.
TABLES = {
    "orders": ("o_orderkey", "o_orderkey"),
    "lineitem": ("l_orderkey", "l_orderkey, l_linenumber"),
}


def columns_of(source: Connection, table: str) -> str:
    return source.value(f"""
        SELECT string_agg(format('%I %s', attname, format_type(atttypid, atttypmod)), ', '
                          ORDER BY attnum)
        FROM pg_attribute WHERE attrelid = '{GENERATED}.{table}'::regclass AND attnum > 0""")


def fill(server: Server, source: Connection, shard: Connection, number: int) -> None:
    file = literal(str(server.export))
    for table, (key, primary_key) in TABLES.items():
        source.run(f"""
            CREATE TEMP TABLE layout (LIKE {GENERATED}.{table}) PARTITION BY HASH ({key});
            COPY (SELECT * FROM {GENERATED}.{table}
                  WHERE satisfies_hash_partition('layout'::regclass, {SHARDS}, {number}, {key}))
            TO {file};
            DROP TABLE layout""")
        shard.run(f"""
            CREATE TABLE {table} ({columns_of(source, table)});
            COPY {table} FROM {file} (FREEZE);
            ALTER TABLE {table} ADD PRIMARY KEY ({primary_key});
            ANALYZE {table}""")


@contextmanager
def running(server: Server, source: Connection) -> Iterator[tuple[Connection, list[Relay]]]:
    """The coordinator, whose tables have the names of the source's, and the relay to each shard."""
    password = literal(secrets.token_hex())
    with ExitStack() as stack:
        relays = [stack.enter_context(Relay()) for _ in range(SHARDS)]
        coordinator = stack.enter_context(server.extra("coordinator"))
        coordinator.run(f"""
            CREATE EXTENSION infine; CREATE EXTENSION postgres_fdw; CREATE SCHEMA {GENERATED}""")
        for table, (key, _) in TABLES.items():
            coordinator.run(f"""
                CREATE TABLE {GENERATED}.{table} ({columns_of(source, table)})
                PARTITION BY HASH ({key})""")
        for number, relay in enumerate(relays):
            name = f"shard_{number}"
            shard = stack.enter_context(server.extra(name, relay.shard_port))
            shard.run(f"ALTER ROLE postgres PASSWORD {password}")
            fill(server, source, shard, number)
            coordinator.run(f"""
                CREATE SERVER {name} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
                    host '{LOOPBACK}', port '{relay.port}', dbname 'postgres', sslmode 'disable',
                    use_remote_estimate 'true', fdw_tuple_cost '1', fetch_size '1000');
                CREATE USER MAPPING FOR postgres SERVER {name}
                OPTIONS (user 'postgres', password {password})""")
            for table in TABLES:
                coordinator.run(f"""
                    CREATE FOREIGN TABLE {table}_{number} PARTITION OF {GENERATED}.{table}
                    FOR VALUES WITH (MODULUS {SHARDS}, REMAINDER {number})
                    SERVER {name} OPTIONS (table_name '{table}')""")
        coordinator.run("ANALYZE " + ", ".join(f"{GENERATED}.{table}" for table in TABLES))
        yield coordinator, relays
