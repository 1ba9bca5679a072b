-- infine_record and infine_forget, and what the tables and views then show.
SET client_min_messages = warning;
CREATE SCHEMA recording;
SET search_path = recording, public;
\pset format unaligned

CREATE VIEW news AS
SELECT change, lhs, rhs, kind, previous_kind FROM infine_changes
WHERE profile = 'p' AND is_latest ORDER BY change, rhs, lhs;
CREATE TABLE t (a, b, c) AS VALUES (1, 1, 1), (2, 1, 2), (3, 2, 2), (3, 2, 2);

-- A first run has no changes, and its sub-queries name their schema.
SELECT infine_record('p', 't');
SELECT run_id, profile, owner = current_user AS is_mine, query, nulls, max_lhs, columns, row_count,
       dependency_count, started_at + duration <= now() AND duration >= '0' AS has_ended
FROM infine_runs;
SELECT run_id, lhs, rhs, kind, subquery FROM infine_latest ORDER BY rhs, lhs;
TABLE news;

-- Broken and uncovered; then back, which gives appeared and subsumed
INSERT INTO t VALUES (1, 2, 3);
SELECT infine_record('p', 't');
TABLE news;
DELETE FROM t WHERE c = 3;
SELECT infine_record('p', 't');
TABLE news;
SELECT run_id, is_latest, count(*) FROM infine_changes GROUP BY 1, 2 ORDER BY 1;

-- Another order of columns, other columns and a bound raise no alarm.
SELECT infine_record('p', 'SELECT c, b, a, a + b AS d FROM t');
TABLE news;
SELECT infine_record('p', 't', max_lhs => 0);
TABLE news;
SELECT infine_record('p', 't');
TABLE news;

-- Runs under different NULL rules are not compared.
INSERT INTO t VALUES (1, 2, 3);
SELECT infine_record('p', 't', nulls => 'distinct');
TABLE news;

-- A dependency moves when only the filter makes it hold. The last run keeps its changes.
DELETE FROM t WHERE c = 3;
SELECT infine_record('p', 'SELECT * FROM t WHERE c < 3');
INSERT INTO t VALUES (1, 2, 3);
SELECT infine_record('p', 'SELECT * FROM t WHERE c < 3', keep => 1);
TABLE news;
SELECT run_id FROM infine_runs UNION SELECT run_id FROM infine_results
UNION SELECT run_id FROM infine_run_changes;

-- Each call of one statement sees the runs of those before it.
SELECT count(infine_record('three', 't', keep => 3)), count(infine_record('thirty', 't')),
       count(infine_record('all', 't', keep => NULL))
FROM generate_series(1, 32);
SELECT profile, count(*), max(run_id) FROM infine_runs GROUP BY 1 ORDER BY 1;

-- A query without columns, one without rows, and one on the runs themselves
SELECT infine_record('no columns', 'SELECT'), infine_record('no rows', 'SELECT a FROM t LIMIT 0'),
       infine_record('runs', 'SELECT DISTINCT profile FROM infine_runs WHERE run_id < 100');
SELECT profile, columns, row_count, dependency_count FROM infine_runs WHERE run_id > 105 ORDER BY 1;

-- Names are kept as they are, at any length that is allowed.
SELECT infine_record(name, $$ SELECT a AS "x,""y", b AS "NULL" FROM t WHERE c < 3 $$) > 0 AS stored
FROM (VALUES ('it''s; --'), ('it''s; --'), (repeat('n', 1000))) names (name);
SELECT lhs, rhs FROM infine_latest WHERE profile = 'it''s; --';

-- The session's way of printing moves nothing.
CREATE TABLE events (id, x, at, tag) AS
VALUES (1, 1, timestamptz '2024-01-01+00', bytea 'a'), (2, 0, '2024-01-01+00', 'a'),
       (3, 0, '2024-01-01+00', 'a'), (1, 0, '2020-01-01+00', 'a');
CREATE VIEW recent AS SELECT id, x FROM events WHERE at > '2023-01-01+00' AND tag <> 'b';
SELECT infine_record('printed', 'recent') > 0 AS stored;
BEGIN;
SET LOCAL timezone = 'Asia/Tokyo';
SET LOCAL bytea_output = escape;
SET LOCAL quote_all_identifiers = on;
SELECT infine_record('printed', 'recent') > 0 AS stored, current_setting('timezone');
COMMIT;
SELECT subquery FROM infine_latest WHERE profile = 'printed';
SELECT change FROM infine_changes WHERE profile = 'printed';

SELECT left(profile, 10), infine_forget(profile)
FROM (SELECT DISTINCT profile FROM infine_runs ORDER BY 1) profiles;
SELECT run_id FROM infine_runs UNION SELECT run_id FROM infine_results
UNION SELECT run_id FROM infine_run_changes;

DROP SCHEMA recording CASCADE;
