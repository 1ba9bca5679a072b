-- What would fail only on rows that the query never evaluates does not fail the call.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned

CREATE TABLE numbers (k, x, t) AS VALUES (1, 1, '1'), (2, 2, '2'), (3, 2, '2'), (4, 0, 'none');
CREATE TABLE wanted (k, w) AS VALUES (1, 'a'), (2, 'b'), (3, 'b');
CREATE VIEW inverses AS SELECT k, 2 / x AS inverse FROM numbers;
CREATE FUNCTION checked(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql
    AS $$ BEGIN IF x = 0 THEN RAISE 'zero'; END IF; RETURN x; END $$;

-- An expression behind a join, a selection or a semi-join
SELECT * FROM infine_discover('SELECT w, 2 / x AS inverse FROM numbers JOIN wanted USING (k)');
SELECT * FROM infine_discover('SELECT k, inverse FROM inverses JOIN wanted USING (k)');
SELECT * FROM infine_discover('SELECT k, t::int FROM numbers WHERE x > 0');
SELECT * FROM infine_discover('SELECT * FROM inverses WHERE k IN (SELECT k FROM wanted)');
SELECT * FROM infine_discover('SELECT w, checked(x) FROM numbers JOIN wanted USING (k)');
SELECT pg_temp.answer($$
    SELECT * FROM (SELECT k, checked(x) FROM numbers) n JOIN wanted USING (k) $$);

-- A condition behind a join, or behind another condition
SELECT pg_temp.answer('SELECT n.k, w FROM numbers n JOIN wanted w ON n.k = w.k AND w.k / x > 0');
SELECT pg_temp.answer('SELECT k, x FROM numbers WHERE x <> 0 AND 2 / x > 0');
SELECT pg_temp.answer('SELECT k, x FROM numbers WHERE 2 / x > 0 AND x <> 0');
SELECT pg_temp.answer('SELECT k, x FROM numbers WHERE 2 / x > 0 AND false');

-- A column that is never read
SELECT pg_temp.answer('SELECT k FROM inverses');
SELECT pg_temp.answer('SELECT k, n FROM (SELECT k, count(*) n, 1 / min(x) FROM numbers GROUP BY k) s');

-- A sub-query that gives several rows only for a row that is dropped
SELECT pg_temp.answer($$
    SELECT * FROM (SELECT k, (SELECT w FROM wanted WHERE k <= n.k - 2) AS early FROM numbers n) s
    JOIN wanted USING (k) $$);

-- An opaque step, of which PostgreSQL evaluates only what the query asks for
SELECT pg_temp.answer('SELECT * FROM (SELECT k, 2 / min(x) AS m FROM numbers GROUP BY k) s WHERE k < 4');
SELECT pg_temp.answer('SELECT * FROM (TABLE inverses UNION ALL TABLE inverses) s WHERE k < 4');
SELECT pg_temp.answer('SELECT * FROM inverses LIMIT 3');

-- Where the query itself fails, so does the call.
\set VERBOSITY sqlstate
SELECT * FROM infine_discover('inverses');
SELECT * FROM infine_discover('SELECT k, x FROM numbers WHERE 2 / x > 0');

DROP VIEW inverses;
DROP FUNCTION checked;
DROP TABLE numbers, wanted;
