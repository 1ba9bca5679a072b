-- A function in the query may not write, even what a read-only transaction allows.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
\set VERBOSITY sqlstate

CREATE TEMP TABLE scratch (a) AS VALUES (0);
CREATE FUNCTION pg_temp.run(statement text) RETURNS int LANGUAGE plpgsql
    AS $$ BEGIN EXECUTE statement; RETURN 1; END $$;
SELECT pg_temp.answer($$ SELECT pg_temp.run('INSERT INTO scratch VALUES (1)') FROM generate_series(1, 3) $$);
SELECT pg_temp.answer($$ SELECT pg_temp.run('UPDATE scratch SET a = 1') $$);
SELECT pg_temp.answer($$ SELECT pg_temp.run('DELETE FROM scratch') $$);
SELECT * FROM infine_keys($$ SELECT pg_temp.run('DELETE FROM scratch') $$);
TABLE scratch;

-- Also when the transaction has written before
BEGIN;
INSERT INTO scratch VALUES (2);
SAVEPOINT before_call;
SELECT pg_temp.answer($$ SELECT pg_temp.run('DELETE FROM scratch') $$);
ROLLBACK TO before_call;
TABLE scratch;
ROLLBACK;

CREATE TEMP TABLE objects AS SELECT lo_from_bytea(0, 'a') AS object FROM generate_series(1, 3);
SELECT pg_temp.answer('SELECT lo_unlink(object) FROM objects');
SELECT pg_temp.answer($$ SELECT object, lo_put(object, 0, 'b') IS NULL FROM objects $$);
SELECT lo_get(object), lo_unlink(object) FROM objects;
