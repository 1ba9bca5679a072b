-- LIMIT without a full order may pick another row each time, so a call evaluates it once for each row.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE SCHEMA correlated;
SET search_path = correlated, public;
SET track_functions = pl;

CREATE TABLE orders AS SELECT n AS k, n % 3 AS a, n % 2 AS b FROM generate_series(1, 6) n;
CREATE TABLE notes AS SELECT k, k % 4 AS c FROM orders;
CREATE TABLE items AS SELECT k, line FROM orders, generate_series(1, 2) line;
ANALYZE orders, notes, items;
CREATE FUNCTION counted(int) RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN RETURN $1; END $$;
CREATE FUNCTION evaluations(query text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    earlier bigint := coalesce(pg_stat_get_xact_function_calls('counted'::regproc), 0);
BEGIN
    PERFORM FROM infine_discover(query);
    RETURN pg_stat_get_xact_function_calls('counted'::regproc) - earlier;
END $$;

CREATE VIEW outcomes AS
SELECT place, evaluations(query), pg_temp.agrees(query)
FROM (VALUES
    ('condition', 'SELECT a, b, c FROM orders o JOIN notes USING (k) WHERE a < %s'),
    ('select list', 'SELECT a, b, %s AS line FROM orders o'),
    ('joined select list', 'SELECT * FROM (SELECT k, a, %s AS line FROM orders o) s JOIN notes USING (k)')
) v (place, pattern),
    format(pattern, '(SELECT counted(line) FROM items i WHERE i.k = o.k LIMIT 1)') query;

SET infine.strategy = memory;
TABLE outcomes;
SET infine.strategy = database;
SET infine.sample_rows = 2;
TABLE outcomes;

DROP SCHEMA correlated CASCADE;
