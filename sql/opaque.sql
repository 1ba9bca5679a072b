-- PostgreSQL runs every other construct, and the dependencies of its result are "computed".
\set ECHO none
\i test/sample/clinic.sql
\set ECHO all

-- Grouping, aggregates and windows
SELECT * FROM infine_discover('SELECT town, count(*) > 1 AS shared FROM patients GROUP BY town');
SELECT lhs, rhs, kind FROM infine_discover($$
    SELECT town, min(doctor) FROM patients GROUP BY town HAVING count(*) > 1 $$);
SELECT lhs, rhs, kind FROM infine_discover($$
    SELECT town, count(*) OVER (PARTITION BY town) AS neighbours FROM patients $$);

-- Set operations and recursion
SELECT lhs, rhs, kind FROM infine_discover($$
    SELECT town AS name, 'town' AS sort FROM patients UNION SELECT ward, 'ward' FROM admissions $$);
SELECT lhs, rhs, kind FROM infine_discover($$
    WITH RECURSIVE r (n, odd) AS (SELECT 1, true UNION ALL SELECT n + 1, NOT odd FROM r WHERE n < 4)
    SELECT * FROM r $$);

-- LIMIT, OFFSET, DISTINCT ON and TABLESAMPLE
SELECT lhs, rhs, kind FROM infine_discover('SELECT town, doctor FROM patients ORDER BY subject_id LIMIT 3');
SELECT lhs, rhs, kind FROM infine_discover('SELECT town, doctor FROM patients ORDER BY subject_id OFFSET 5');
SELECT lhs, rhs, kind FROM infine_discover($$
    SELECT DISTINCT ON (doctor) doctor, town FROM patients ORDER BY doctor, subject_id $$);
SELECT lhs, rhs, kind FROM infine_discover('SELECT subject_id, town FROM patients TABLESAMPLE BERNOULLI (100)');

-- VALUES, functions and LATERAL
SELECT lhs, rhs, kind FROM infine_discover($$ VALUES (1, 'x'), (2, 'x'), (3, 'y') $$);
SELECT lhs, rhs, kind FROM infine_discover($$ SELECT * FROM unnest('{x,x,y}'::text[]) WITH ORDINALITY u (v, n) $$);
SELECT lhs, rhs, kind FROM infine_discover('SELECT subject_id, town, generate_series(1, 2) FROM patients');
SELECT lhs, rhs, kind FROM infine_discover($$
    SELECT p.subject_id, s.stays
    FROM patients p, LATERAL (SELECT count(*) AS stays FROM admissions a WHERE a.subject_id = p.subject_id) s $$);

-- An opaque step is an input like any other.
SELECT * FROM infine_discover($$
    SELECT subject_id, town, size
    FROM patients JOIN (SELECT town, count(*) AS size FROM patients GROUP BY town) t USING (town) $$);

SELECT lhs, rhs, kind FROM infine_discover($$
    WITH RECURSIVE w (n) AS (SELECT 0 UNION ALL SELECT 1 - n FROM w) CYCLE n SET again TO 'y' DEFAULT 'n' USING path
    SELECT again, path FROM w $$);

-- It runs once, even when it is used twice: two rows take two draws.
CREATE FUNCTION draw() RETURNS float8 VOLATILE LANGUAGE plpgsql
    AS $$ BEGIN RAISE NOTICE 'drawn'; RETURN random(); END $$;
SELECT lhs, rhs, kind FROM infine_discover($$
    WITH w AS (SELECT draw() AS ticket FROM generate_series(1, 2))
    SELECT * FROM w x JOIN w y ON x.ticket = y.ticket $$);

DROP FUNCTION draw;
DROP TABLE patients, admissions;
