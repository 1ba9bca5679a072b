-- A watched query means the same in every job, and its failure stores no data value.
\pset format unaligned
CREATE FUNCTION pg_temp.watch(profile text, query text, key text) RETURNS text LANGUAGE sql
AS $$ SELECT count(*) FROM infine_watch(profile, query, suggest => false);
      SELECT infine_add_rule(profile, key);
      SELECT query FROM infine_watches w WHERE w.profile = $1 $$;

-- Each key is broken under the settings of infine_watch, and would hold under those of the job.
BEGIN;
CREATE TABLE events (id int, at timestamptz, share float8, tenant text, span interval);
INSERT INTO events VALUES (1, '2024-01-15 10:00+00', 0.101, 'a', '1 day'),
                          (1, '2024-01-15 20:00+00', 0.102, 'a', '1 day'),
                          (2, '2024-03-01 12:00+00', NULL, 'b', '2 days');
CREATE VIEW own_events AS SELECT id FROM events WHERE tenant = current_setting('App.Tenant');
SET LOCAL datestyle = 'ISO, MDY';
SET LOCAL timezone = 'UTC';
SET LOCAL intervalstyle = postgres;
SET LOCAL extra_float_digits = -13;
SET LOCAL default_text_search_config = english;
SET LOCAL app.tenant = 'a';
SELECT count(pg_temp.watch(profile, query, 'k')) FROM (VALUES
    ('dates', $$SELECT id AS k FROM events WHERE at >= '01/02/2024'$$),
    ('zone', 'SELECT at::date AS k FROM events'),
    ('intervals', $$SELECT id AS k FROM events WHERE span::text = '1 day'$$),
    ('floats', 'SELECT share::text AS k FROM events'),
    ('words', $$SELECT to_tsvector(w) AS k FROM unnest('{cat,cats}'::text[]) w$$),
    ('nulls', 'SELECT id AS k FROM events WHERE (share = NULL) IS NULL'),
    ('arrays', $$SELECT id AS k FROM events WHERE ('{NULL}'::text[])[1] IS NULL$$),
    ('tenant', 'SELECT id AS k FROM own_events')) v (profile, query);
SET LOCAL datestyle = 'ISO, DMY';
SET LOCAL timezone = 'Asia/Tokyo';
SET LOCAL intervalstyle = iso_8601;
SET LOCAL extra_float_digits = 1;
SET LOCAL default_text_search_config = simple;
SET LOCAL transform_null_equals = on;
SET LOCAL array_nulls = off;
SET LOCAL app.tenant = 'b';
SELECT profile, passed, violating_rows FROM infine_verify();
SELECT current_setting('timezone') AS timezone, current_setting('app.tenant') AS tenant;
-- A setting that this server does not accept is left as the job has it.
UPDATE infine_watch_settings SET setting = 'no_SUCH.locale' WHERE name = 'lc_time';
SELECT profile, passed, violating_rows FROM infine_verify('zone');
-- A watch without settings, as 0.2.0 stored them, runs under those of the job.
DELETE FROM infine_watch_settings;
SELECT profile, passed FROM infine_verify('zone');
ROLLBACK;

-- A table is pinned wherever no WITH query of its name is in scope.
BEGIN;
CREATE SCHEMA early;
CREATE SCHEMA late;
SET LOCAL search_path = early, late, public;
CREATE TABLE late.t AS SELECT 1 AS id FROM generate_series(1, 2);
CREATE VIEW late.v AS WITH t AS (SELECT 1 AS x) SELECT x FROM t;
SELECT pg_temp.watch(query, query, 'id') FROM unnest(ARRAY[
    'WITH t AS (SELECT * FROM t) SELECT * FROM t',
    'SELECT id FROM t, v',
    'WITH a AS (TABLE t), t AS (TABLE a), b AS (TABLE t) TABLE b',
    'WITH RECURSIVE a AS (TABLE t), t AS (TABLE late.t) TABLE a',
    '(WITH t AS (SELECT 5 AS id) TABLE t) UNION ALL TABLE t',
    'SELECT id FROM"t" WHERE id IN (WITH t AS (SELECT 1) TABLE t)']) query;
CREATE TABLE early.t AS SELECT 1 AS id;
SELECT passed, violating_rows, count(*) FROM infine_verify() GROUP BY 1, 2;
ROLLBACK;

-- No name keeps its database.
BEGIN;
CREATE TABLE t AS SELECT 1 AS id, 'a' AS name;
SELECT pg_temp.watch('p', format(query, current_database()), 'id') FROM unnest(ARRAY[
    'SELECT * FROM %I.public.t',
    'SELECT %1$I.public.t.id, public.t.name FROM"%1$s" . public.t',
    'SELECT %1$I.public.t.* FROM t WHERE %1$I.pg_catalog.abs(id) OPERATOR(%1$I.pg_catalog.>) 0',
    'SELECT id::%1$I.pg_catalog.int8, name COLLATE %1$I.pg_catalog."C", 1.5, (t.*).name n FROM t']) query;
ROLLBACK;

-- What only this session has cannot be watched.
CREATE TEMP TABLE mine AS SELECT 1 AS a;
CREATE TEMP VIEW my_view AS SELECT 1 AS a;
CREATE DOMAIN pg_temp.my_type AS int;
CREATE FUNCTION pg_temp.my_function() RETURNS int LANGUAGE sql RETURN 1;
SELECT * FROM infine_watch('p', 'mine');
\echo :LAST_ERROR_SQLSTATE
\set VERBOSITY terse
SELECT * FROM infine_watch('p', 'SELECT 1 WHERE EXISTS (TABLE pg_temp.my_view)');
SELECT * FROM infine_watch('p', 'SELECT 1::my_type');
SELECT * FROM infine_watch('p', 'SELECT PG_TEMP.my_function()');
-- Nor can what a job may not do.
SELECT * FROM infine_watch('p', $$SELECT set_config('role', 'none', true)$$);
\set VERBOSITY default
SELECT count(*) FROM infine_watches;

-- Errors while planning, in a function and in a parallel worker store words, and no value.
BEGIN;
CREATE TABLE config AS SELECT '1'::text AS v, 'config'::text AS relation;
CREATE TABLE items AS SELECT i AS id, i::text AS code FROM generate_series(1, 20000) i;
CREATE FUNCTION lowest() RETURNS int STABLE LANGUAGE sql AS 'SELECT v::int FROM public.config';
CREATE FUNCTION relation() RETURNS text STABLE LANGUAGE sql AS 'SELECT relation FROM public.config';
CREATE FUNCTION checked() RETURNS int STABLE LANGUAGE plpgsql AS $$
DECLARE v text := v FROM public.config;
BEGIN
    IF v <> '1' THEN RAISE 'permission denied for %', v USING ERRCODE = '42501'; END IF;
    RETURN 1;
END $$;
SELECT count(pg_temp.watch(profile, query, 'id')) FROM (VALUES
    ('planning', 'SELECT id FROM items WHERE id >= lowest()'),
    ('name', 'SELECT id FROM items WHERE id < relation()::regclass::int'),
    ('raise', 'SELECT id FROM items WHERE id >= checked()'),
    ('worker', 'SELECT code::int AS id FROM items')) v (profile, query);
UPDATE config SET v = 'secret-4111', relation = 'secret_4111';
INSERT INTO items VALUES (0, 'secret-4111');
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
SELECT profile, passed, detail FROM infine_verify();
ROLLBACK;
