-- What is refused, and how. Each error is followed by its SQLSTATE.

CREATE TABLE t (a int, b int);
INSERT INTO t VALUES (1, 1), (2, 1), (3, 2);

-- PostgreSQL's own errors point into the query.
SELECT * FROM infine_discover('SELECT * FROM t WHERE WHERE');
\echo :SQLSTATE
SELECT * FROM infine_discover('SELECT * FROM missing');
\echo :SQLSTATE
SELECT * FROM infine_discover('missing');
\echo :SQLSTATE
SELECT * FROM infine_discover('SELECT a, missing FROM t');
\echo :SQLSTATE
SELECT * FROM infine_discover('SELECT * FROM t WHERE a = $1');
\echo :SQLSTATE

CREATE ROLE regress_infine_stranger;
SET ROLE regress_infine_stranger;
SELECT * FROM infine_discover('t');
\echo :SQLSTATE
RESET ROLE;
DROP ROLE regress_infine_stranger;

-- There must be exactly one query.
SELECT * FROM infine_discover(NULL);
\echo :SQLSTATE
SELECT * FROM infine_discover('');
\echo :SQLSTATE
SELECT * FROM infine_discover('/* nothing */ ;');
\echo :SQLSTATE
SELECT * FROM infine_discover('TABLE t; TABLE t');
\echo :SQLSTATE

-- It may neither write nor lock.
SELECT * FROM infine_discover('INSERT INTO t VALUES (4, 4) RETURNING *');
\echo :SQLSTATE
SELECT * FROM infine_discover('DROP TABLE t');
\echo :SQLSTATE
SELECT * FROM infine_discover('WITH gone AS (DELETE FROM t RETURNING *) SELECT * FROM gone');
\echo :SQLSTATE
SELECT * FROM infine_discover('SELECT * INTO copied FROM t');
\echo :SQLSTATE
SELECT * FROM infine_discover('SELECT * FROM t FOR UPDATE');
\echo :SQLSTATE
CREATE VIEW locking AS SELECT * FROM t FOR SHARE;
SELECT * FROM infine_discover('SELECT * FROM locking');
\echo :SQLSTATE

-- Nor may a function that it calls.
CREATE FUNCTION wipe() RETURNS int LANGUAGE plpgsql AS $$ BEGIN DELETE FROM t; RETURN 0; END $$;
\set SHOW_CONTEXT never
SELECT * FROM infine_discover('SELECT a, wipe() FROM t');
\echo :SQLSTATE
\set SHOW_CONTEXT errors

-- The options are checked before the query runs.
SELECT * FROM infine_discover('SELECT wipe()', nulls => 'ignore');
\echo :SQLSTATE
SELECT * FROM infine_discover('SELECT wipe()', nulls => NULL);
\echo :SQLSTATE
SELECT * FROM infine_discover('SELECT wipe()', max_lhs => -1);
\echo :SQLSTATE

-- Nothing was changed, and the connection still works.
SELECT count(*), to_regclass('copied') FROM t;
SELECT * FROM infine_discover('t');

DROP VIEW locking;
DROP FUNCTION wipe;
DROP TABLE t;
