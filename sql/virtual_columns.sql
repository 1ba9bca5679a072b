-- Virtual generated columns. Before PostgreSQL 18, the output is that of virtual_columns_1.out.
SELECT current_setting('server_version_num')::int < 180000 AS is_too_old \gset
\if :is_too_old
\quit
\endif
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE SCHEMA virtual_columns;
SET search_path = virtual_columns, public;

-- A partition with an expression of its own, beside a foreign one
CREATE EXTENSION postgres_fdw;
CREATE SERVER loopback FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host :'HOST', port :'PORT', dbname :'DBNAME');
CREATE USER MAPPING FOR CURRENT_USER SERVER loopback OPTIONS (user :'USER');
CREATE TABLE remote (id int, p int, v int);
CREATE TABLE parts (id int, p int, v int GENERATED ALWAYS AS (p % 2) VIRTUAL) PARTITION BY RANGE (id);
CREATE FOREIGN TABLE far PARTITION OF parts FOR VALUES FROM (0) TO (10)
    SERVER loopback OPTIONS (table_name 'remote');
CREATE TABLE near PARTITION OF parts (v GENERATED ALWAYS AS (p * 100) VIRTUAL) FOR VALUES FROM (10) TO (20);
INSERT INTO parts (id, p) VALUES (1, 1), (2, 2), (11, 1), (12, 2);
SELECT * FROM parts ORDER BY id;
SELECT pg_temp.answer('parts');

-- A column that fails on the rows that a join drops
CREATE TABLE ratios (id int PRIMARY KEY, p int, q int, v int GENERATED ALWAYS AS (p / q) VIRTUAL);
INSERT INTO ratios (id, p, q) SELECT n, n % 7, n % 50 FROM generate_series(1, 600) n;
CREATE TABLE kept AS SELECT id, id % 4 AS g FROM ratios WHERE q <> 0;
ANALYZE ratios, kept;
CREATE TABLE result AS SELECT p, q, v, g FROM ratios JOIN kept USING (id);
SELECT pg_temp.answer('result');
SELECT pg_temp.answer('SELECT p, q, v, g FROM ratios JOIN kept USING (id)');

SET infine.strategy = database;
SET infine.sample_rows = 2;
SELECT pg_temp.answer('parts');
SELECT pg_temp.answer('SELECT p, q, v, g FROM ratios JOIN kept USING (id)');

DROP SCHEMA virtual_columns CASCADE;
