-- An error of any class, on a row that the query drops, does not fail the call.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE SCHEMA dropped;
SET search_path = dropped, public;

CREATE TABLE documents (id, body) AS VALUES (1, 'a b'), (2, 'c');
INSERT INTO documents SELECT 3, string_agg(md5(n::text), ' ') FROM generate_series(1, 40000) n;
CREATE VIEW vectors AS SELECT id, to_tsvector('simple', body) AS v FROM documents WHERE length(body) < 1000;

CREATE TABLE numbers (k, x) AS VALUES (1, 1), (2, 2), (3, 2), (4, 0);
CREATE TABLE wanted (k) AS VALUES (1), (2), (3);
CREATE FUNCTION checked(x int, code text) RETURNS int IMMUTABLE LANGUAGE plpgsql
    AS $$ BEGIN IF x = 0 THEN RAISE 'zero' USING ERRCODE = code; END IF; RETURN x; END $$;
CREATE VIEW answers AS
SELECT code,
       pg_temp.answer(format('SELECT k, checked(x, %L) FROM numbers WHERE x > 0', code)) AS selected,
       pg_temp.answer(format('SELECT * FROM (SELECT k, checked(x, %L) FROM numbers) n JOIN wanted USING (k)',
                             code)) AS joined
FROM unnest('{XX000, 42501, 55000, 0A000, 54000}'::text[]) code;

SET infine.strategy = memory;
SELECT pg_temp.answer('vectors');
TABLE answers;

SET infine.strategy = database;
SET infine.sample_rows = 2;
SELECT pg_temp.answer('vectors');
TABLE answers;

-- On a row that the query keeps, the error is the call's.
\set VERBOSITY sqlstate
SELECT pg_temp.answer($$ SELECT k, checked(x, 'XX000') FROM numbers WHERE k > 1 $$);
SET infine.strategy = memory;
SELECT pg_temp.answer($$ SELECT k, checked(x, '0A000') FROM numbers WHERE k > 1 $$);

DROP SCHEMA dropped CASCADE;
