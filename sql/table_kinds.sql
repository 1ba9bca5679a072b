-- Each kind of table is read as SELECT reads it.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE SCHEMA table_kinds;
SET search_path = table_kinds, public;

-- Partitions may order their columns differently, and what holds in each need not hold in all.
CREATE TABLE parted (k int, a int, b int) PARTITION BY LIST (k);
SELECT pg_temp.answer('parted');
CREATE TABLE part_1 PARTITION OF parted FOR VALUES IN (1);
CREATE TABLE part_2 (b int, a int, k int);
ALTER TABLE parted ATTACH PARTITION part_2 FOR VALUES IN (2);
INSERT INTO parted VALUES (1, 1, 1), (1, 2, 2), (2, 1, 3), (2, 2, 4);
SELECT * FROM infine_discover('parted');
SELECT * FROM infine_discover('part_2');
SELECT * FROM infine_discover('SELECT * FROM parted WHERE k = 2');
SELECT pg_temp.answer('SELECT * FROM ONLY parted');

-- A parent has its children's rows, unless ONLY says otherwise.
CREATE TABLE parent (k int PRIMARY KEY, a int);
CREATE TABLE child (extra int) INHERITS (parent);
INSERT INTO parent VALUES (1, 1), (2, 1);
INSERT INTO child VALUES (1, 2, 0);
SELECT pg_temp.answer('parent');
SELECT * FROM infine_discover('SELECT * FROM ONLY parent');
SELECT * FROM infine_discover('SELECT o.a, p.a FROM ONLY parent o JOIN parent p USING (k)');

-- Temporary, unlogged, materialised and foreign
CREATE TABLE plain (k, a) AS VALUES (1, 1), (2, 1), (3, 2);
CREATE TEMPORARY TABLE fleeting AS TABLE plain;
CREATE UNLOGGED TABLE unlogged_copy AS TABLE plain;
CREATE MATERIALIZED VIEW stored AS TABLE plain;
CREATE EXTENSION file_fdw;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
CREATE FOREIGN TABLE remote (k int, a int) SERVER files
    OPTIONS (program 'echo 1,1; echo 2,1; echo 3,2', format 'csv');
SELECT d.* FROM unnest('{fleeting, unlogged_copy, stored, remote}'::text[]) name, infine_discover(name) d;
SELECT * FROM infine_discover('SELECT k, r.a, f.a FROM remote r JOIN fleeting f USING (k) WHERE k > 1');

-- A materialised view has the rows of its last refresh.
CREATE TABLE source AS TABLE plain;
CREATE MATERIALIZED VIEW stale AS TABLE source;
INSERT INTO source VALUES (1, 3);
SELECT pg_temp.answer('stale');
REFRESH MATERIALIZED VIEW stale;
SELECT pg_temp.answer('stale');
REFRESH MATERIALIZED VIEW stale WITH NO DATA;
\set VERBOSITY sqlstate
SELECT * FROM infine_discover('stale');
\set VERBOSITY default

-- Dropped, generated and late columns
CREATE TABLE altered (gone int, k int, lost text, odd int GENERATED ALWAYS AS (k % 2) STORED);
INSERT INTO altered (k) VALUES (1), (2), (3);
ALTER TABLE altered DROP gone, DROP lost, ADD late int DEFAULT 7;
SELECT * FROM infine_discover('altered');
SELECT * FROM infine_discover('SELECT x, y FROM altered t (x, y) WHERE y = 1');
SELECT pg_temp.agrees('SELECT t, t.odd, p.a FROM plain p LEFT JOIN altered t ON t.k = p.k AND odd = 1');
SELECT pg_temp.agrees('SELECT * FROM altered TABLESAMPLE SYSTEM (100) NATURAL JOIN plain');

-- No columns, and no rows
CREATE TABLE bare ();
CREATE TABLE empty (k int, b int);
SELECT pg_temp.answer('bare'), pg_temp.answer('SELECT'), pg_temp.answer('SELECT FROM plain');
SELECT pg_temp.answer('SELECT * FROM plain, bare');
INSERT INTO bare SELECT FROM plain;
SELECT * FROM infine_discover('SELECT * FROM plain, bare');
SELECT * FROM infine_discover('SELECT b, k FROM bare b, plain');
SELECT * FROM infine_discover('SELECT * FROM plain NATURAL FULL JOIN (SELECT FROM bare LIMIT 2) b');
SELECT * FROM infine_discover('empty');
SELECT * FROM infine_discover('SELECT * FROM plain LEFT JOIN empty USING (k)');

-- System columns
SELECT * FROM infine_discover('SELECT ctid, tableoid, xmin, cmin, xmax, a FROM plain');
SELECT * FROM infine_discover('SELECT tableoid::regclass, ctid, b FROM parted');
SELECT * FROM infine_discover('SELECT x.a, y.k FROM plain x JOIN plain y ON x.ctid = y.ctid');
SELECT pg_temp.agrees($$
    SELECT p.k, s.ctid FROM plain p
    LEFT JOIN (SELECT ctid, k FROM parted WHERE tableoid = 'part_1'::regclass) s USING (k) $$);

-- Whole rows. A row of NULLs is not the NULL that an outer join pads with.
CREATE TABLE blank (k, a) AS VALUES (NULL::int, NULL::int), (1, 1);
CREATE VIEW plain_view AS TABLE plain;
SELECT * FROM infine_discover('SELECT p, a FROM plain p');
SELECT pg_temp.answer('SELECT b, p.k FROM plain p LEFT JOIN blank b ON coalesce(b.k, 2) = p.k');
SELECT pg_temp.agrees(query) FROM (VALUES
    ('SELECT v, a FROM plain_view v'),
    ('SELECT s, a FROM (SELECT a FROM plain) s'),
    ('SELECT j, k FROM (plain JOIN parted USING (k, a)) j'),
    ('SELECT to_jsonb(p), (p).a, p.* FROM plain p WHERE p IS NOT NULL'),
    ('SELECT x.k, y.a FROM plain x JOIN plain y ON x = y'),
    ('SELECT p, k FROM parent p'),
    ('SELECT a, a.a AS v FROM (SELECT k AS n FROM plain) s JOIN plain a ON a.k = s.n')) v (query);

DROP EXTENSION file_fdw CASCADE;
DROP SCHEMA table_kinds CASCADE;
