-- infine_normalize gives back identical rows, from tables that can be restored.
\pset format unaligned
\pset tuples_only on
SET client_min_messages = warning;
CREATE SCHEMA sources;
CREATE EXTENSION citext SCHEMA sources;
SET search_path = sources, public;

-- Runs the script, compares the rows as text, and gives the script's reasons and tables.
CREATE FUNCTION normalized(query text, nulls text DEFAULT 'equal') RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    script text;
    outcome text;
BEGIN
    DROP SCHEMA IF EXISTS normalized CASCADE;
    script := infine_normalize(query, nulls => nulls);
    EXECUTE script;
    EXECUTE format($q$SELECT count(*) || ' rows differ' FROM (
        (SELECT a::text FROM (%1$s) a EXCEPT ALL SELECT b::text FROM normalized.result b) UNION ALL
        (SELECT b::text FROM normalized.result b EXCEPT ALL SELECT a::text FROM (%1$s) a)) d$q$, query)
    INTO outcome;
    RETURN QUERY SELECT regexp_replace(part[1], '\s+', ' ', 'g')
                 FROM regexp_matches(script, '-- (?!The query)[^\n]*|CREATE TABLE [^;]*', 'g') part;
    RETURN NEXT outcome;
END $$;

-- Values that are equal but not identical stay with their rows.
CREATE TABLE plans AS
SELECT i AS id, i % 10 AS k,
       (CASE i / 10 % 2 WHEN 1 THEN 'Bob' ELSE 'BOB' END || i % 10)::citext AS name,
       CASE i / 10 % 2 WHEN 1 THEN i % 10 * interval '1 month' ELSE i % 10 * interval '30 days' END AS term
FROM generate_series(1, 300) i;
SELECT normalized('TABLE plans');
SELECT count(*) FILTER (WHERE p.name::text <> r.name::text),
       count(*) FILTER (WHERE date '2024-01-01' + p.term <> date '2024-01-01' + r.term)
FROM plans p JOIN normalized.result r USING (id);
-- Those that are identical move, whatever their type.
SELECT normalized('SELECT id, k, lower(name)::citext AS name, justify_days(term) AS term FROM plans');
-- A key, and constants.
SELECT normalized($$SELECT id, name, k % 4 AS size FROM plans$$);
SELECT normalized($$SELECT id, round(1, id % 2) AS one, (id % 2 - 0.5)::float8 * 0 AS zero, 2.50 AS rate FROM plans$$);
-- A column stays in the coarsest table whose key determines its very value.
SELECT normalized($$SELECT i AS id, i % 60 AS shop, i % 60 % 7 AS floor, i % 12 AS town, i % 12 % 5 AS land,
                    round(i % 12 % 3, i % 60 / 30) AS tax FROM generate_series(1, 600) i$$);
-- A name cannot end a comment.
SELECT normalized(E'SELECT id, k, term AS "a\nb" FROM plans');

-- Keys that are too long for an index, if only by their padding.
SELECT normalized('SELECT id, chr(97 + k)::char(300000) AS x, k % 4 AS z FROM plans');
SELECT normalized($$SELECT (id || repeat(' ', 300000 * (id / 300)))::bpchar AS id FROM plans$$);

-- An outer join puts NULL in a domain that refuses it, also inside another type.
CREATE DOMAIN required AS text NOT NULL;
CREATE DOMAIN label AS required;
CREATE DOMAIN checked AS varchar(5) CHECK (VALUE IS NOT NULL);
CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE TYPE pair AS (k int, name required);
CREATE TABLE kinds (k int PRIMARY KEY, name required, label label, checked checked, size positive);
INSERT INTO kinds SELECT i, 'c' || i, 'l' || i, 'x' || i, i FROM generate_series(1, 8) i;
SELECT normalized('SELECT id, k, kinds.name, label, checked, size FROM plans LEFT JOIN kinds USING (k)');
SELECT pg_typeof(name), count(*) FROM normalized.kinds WHERE name IS NULL GROUP BY 1;
SELECT normalized('SELECT id, ARRAY[checked] AS list, ROW(k, kinds.name)::pair FROM plans LEFT JOIN kinds USING (k)');
SELECT normalized('SELECT id, k, label, ARRAY[checked] AS list FROM plans JOIN kinds USING (k)');

-- A key with NULLs is a nullable foreign key.
CREATE TABLE listens AS
SELECT i AS id, 'track ' || t AS track, CASE WHEN t % 5 <> 0 THEN t % 17 END AS album_id,
       CASE WHEN t % 5 <> 0 THEN 'Album ' || t % 17 END AS album
FROM (SELECT i, i * 37 % 80 AS t FROM generate_series(1, 400) i) x;
SELECT normalized('TABLE listens');
SELECT count(*), count(album_id) FROM normalized.album;
SELECT normalized('TABLE listens', 'distinct');
SELECT count(*), count(album_id) FROM normalized.album;
-- What the rows without a key have is kept too.
SELECT normalized($$SELECT id, nullif(k, 0) AS k, ('size ' || k % 4)::required AS size FROM plans$$);
SELECT normalized($$SELECT id, nullif(k, 0) AS k, CASE k WHEN 0 THEN id ELSE k % 4 END AS size FROM plans$$, 'distinct');

-- The owner of a schema needs no right on the database, and the tables there keep their names.
CREATE ROLE regress_schema_owner;
CREATE SCHEMA mine AUTHORIZATION regress_schema_owner;
SET ROLE regress_schema_owner;
CREATE TABLE mine.staging AS VALUES (1), (2);
DO $$ BEGIN EXECUTE infine_normalize('mine.staging', 'mine'); END $$;
TABLE mine.result;
RESET ROLE;

-- The script runs under any search_path.
CREATE COLLATION bytewise FROM "C";
SELECT infine_normalize('SELECT id::text COLLATE bytewise AS t, name FROM plans', 'elsewhere') AS script \gset
SELECT substring(:'script' FROM 'text COLLATE [^\s,]+');
SET search_path = '';
:script
SELECT count(*) FROM elsewhere.result;
SET search_path = sources, public;

-- The schema's name, as people type it.
CREATE SCHEMA "Twin";
CREATE SCHEMA "TWIN";
SELECT quote_literal(name), split_part(infine_normalize('kinds', name), E'\n', 1)
FROM unnest(ARRAY['"Clean"', ' clean ', 'CLEAN', 'My Tables', ' "a""b" ', 'MINE', '"MINE"', 'Twin']) name;
\set VERBOSITY terse
SELECT infine_normalize('kinds', 'twin');
SELECT infine_normalize('kinds', ' ');
SELECT infine_normalize('kinds', '""');
SELECT infine_normalize('kinds', 'PG_mine');

DROP SCHEMA sources, normalized, mine, elsewhere, "Twin", "TWIN" CASCADE;
DROP ROLE regress_schema_owner;
