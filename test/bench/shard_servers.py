"""A coordinator, and shards that hold TPC-H's orders and lineitem by order key."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from bench_server import GENERATED, BenchServer
from harness.sql import Connection, literal, text_rows, value
from relay import LOOPBACK, Relay

FDW, CITUS = "postgres_fdw", "Citus"
# Each table's shard key, and its primary key.
TABLES = {
    "orders": ("o_orderkey", "o_orderkey"),
    "lineitem": ("l_orderkey", "l_orderkey, l_linenumber"),
}
CITUS_SETTINGS = ("shared_preload_libraries = 'citus'", "citus.node_conninfo = 'sslmode=disable'")


class Cluster:
    """The coordinator's tables have the names of the source's."""

    def __init__(
        self, server: BenchServer, source: Connection, stack: ExitStack, last_key: int
    ) -> None:
        self._server, self._source, self._stack, self._last_key = server, source, stack, last_key
        self._file = literal(str(server.export))
        self._password = secrets.token_hex()
        self.relays: list[Relay] = []
        self.coordinator: Connection

    def with_fdw(self, count: int) -> None:
        self.coordinator = self._stack.enter_context(self._server.connect_extra("coordinator"))
        self.coordinator.execute(f"CREATE EXTENSION postgres_fdw; CREATE SCHEMA {GENERATED}")
        for table, (key, _) in TABLES.items():
            self.coordinator.execute(f"{self._creation(table)} PARTITION BY HASH ({key})")
        for number in range(count):
            shard = self._add_shard()
            shard.execute(f"CREATE SCHEMA {GENERATED}")
            self.coordinator.execute(f"""
                CREATE SERVER shard_{number} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
                    host '{LOOPBACK}', port '{self.relays[-1].port}', dbname 'postgres',
                    sslmode 'disable', async_capable 'true', use_remote_estimate 'true',
                    fdw_tuple_cost '1', fetch_size '1000');
                CREATE USER MAPPING FOR postgres SERVER shard_{number}
                OPTIONS (user 'postgres', password '{self._password}')""")
            for table, (key, _) in TABLES.items():
                self._source.execute(
                    f"CREATE TEMP TABLE layout (LIKE {GENERATED}.{table}) PARTITION BY HASH ({key})"
                )
                shard.execute(self._creation(table))
                self._fill(
                    shard,
                    table,
                    f"satisfies_hash_partition('layout'::regclass, {count}, {number}, {key})",
                )
                self._source.execute("DROP TABLE layout")
                self.coordinator.execute(f"""
                    CREATE FOREIGN TABLE {table}_{number} PARTITION OF {GENERATED}.{table}
                    FOR VALUES WITH (MODULUS {count}, REMAINDER {number}) SERVER shard_{number}
                    OPTIONS (schema_name '{GENERATED}', table_name '{table}')""")
        self.coordinator.execute("ANALYZE " + ", ".join(f"{GENERATED}.{table}" for table in TABLES))

    def with_citus(self, count: int, shards: int) -> None:
        sockets = literal(self._server.extra("coordinator").sockets)
        settings = (*CITUS_SETTINGS, f"citus.local_hostname = {sockets}")
        self.coordinator = self._stack.enter_context(
            self._server.connect_extra("coordinator", None, *settings)
        )
        self.coordinator.execute(f"""
            ALTER ROLE postgres PASSWORD '{self._password}';
            CREATE EXTENSION citus; SELECT citus_set_coordinator_host({sockets}, 5432);
            INSERT INTO pg_dist_authinfo VALUES (0, 'postgres', 'password={self._password}')""")
        for _ in range(count):
            self._add_shard(*CITUS_SETTINGS).execute("CREATE EXTENSION citus")
            self.coordinator.execute(f"SELECT citus_add_node('{LOOPBACK}', {self.relays[-1].port})")
        self.coordinator.execute(f"CREATE SCHEMA {GENERATED}; SET citus.shard_count = {shards}")
        for table, (key, _) in TABLES.items():
            self.coordinator.execute(self._creation(table))
            self.coordinator.execute(
                f"SELECT create_distributed_table('{GENERATED}.{table}', '{key}')"
            )
            self._fill(self.coordinator, table, "true")

    def _add_shard(self, *settings: str) -> Connection:
        self.relays.append(relay := self._stack.enter_context(Relay()))
        name = f"shard_{len(self.relays)}"
        shard = self._stack.enter_context(
            self._server.connect_extra(name, relay.shard_port, *settings)
        )
        shard.execute(f"ALTER ROLE postgres PASSWORD '{self._password}'")
        return shard

    def _creation(self, table: str) -> str:
        columns = value(
            self._source,
            f"""
            SELECT string_agg(format('%I %s', attname, format_type(atttypid, atttypmod)), ', '
                              ORDER BY attnum)
            FROM pg_attribute WHERE attrelid = '{GENERATED}.{table}'::regclass AND attnum > 0""",
        )
        return f"CREATE TABLE {GENERATED}.{table} ({columns})"

    def _fill(self, target: Connection, table: str, condition: str) -> None:
        (key, primary_key), name = TABLES[table], f"{GENERATED}.{table}"
        rows = f"SELECT * FROM {name} WHERE {key} <= {self._last_key} AND {condition}"
        self._source.execute(f"COPY ({rows}) TO {self._file}")
        target.execute(f"COPY {name} FROM {self._file}")
        target.execute(f"ALTER TABLE {name} ADD PRIMARY KEY ({primary_key})")
        target.execute(f"ANALYZE {name}")


def engines(source: Connection) -> list[str]:
    has_citus = text_rows(source, "SELECT 1 FROM pg_available_extensions WHERE name = 'citus'")
    return [FDW, CITUS] if has_citus else [FDW]


@contextmanager
def running(
    server: BenchServer, source: Connection, engine: str, count: int, last_key: int | None = None
) -> Iterator[Cluster]:
    """With all orders, Citus has its usual 32 shards. With the first few, one on each server."""
    with ExitStack() as stack:
        cluster = Cluster(server, source, stack, last_key or 2**31 - 1)
        if engine == CITUS:
            cluster.with_citus(count, count if last_key else 32)
        else:
            cluster.with_fdw(count)
        cluster.coordinator.execute("CREATE EXTENSION infine")
        yield cluster
