-- How a query is taken apart into steps, and the sub-query that is shown for each.
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE SCHEMA steps;
SET search_path = steps, public;

CREATE TABLE patient (id int, ward varchar(10), born date);
INSERT INTO patient VALUES
    (1, 'east', '1950-02-01'), (2, 'east', '1960-02-01'), (3, 'west', '1960-02-01'), (4, 'west', '1970-02-01');
CREATE TABLE stay (id int, days int, payer text);
INSERT INTO stay VALUES (1, 2, 'state'), (1, 0, 'self'), (2, 2, 'state'), (3, 5, 'state'), (9, 5, 'self');
CREATE TABLE ward (ward varchar(20), floor bigint);
INSERT INTO ward VALUES ('east', 1), ('west', 2), ('north', 2);

-- Each sub-query is run, for its row count.
CREATE FUNCTION show(query text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    step record;
    row_count bigint;
BEGIN
    FOR step IN
        SELECT subquery, string_agg(format('%s -> %s (%s)', lhs, rhs, kind), '; ' ORDER BY n) AS list
        FROM infine_discover(query) WITH ORDINALITY d(lhs, rhs, kind, subquery, n)
        GROUP BY subquery ORDER BY min(n)
    LOOP
        EXECUTE 'SELECT count(*) FROM (SELECT * FROM ' || step.subquery || ') s' INTO row_count;
        RETURN NEXT format(E'%s\n    %s rows: %s', step.subquery, row_count, step.list);
    END LOOP;
END $$;

-- A name, and text as people paste it
SELECT show('ward');
SELECT show(E'/* all */ STEPS."ward" ; -- of it');
SELECT show(E'\uFEFFselect *\r\nfrom ward; -- done');
SELECT show('SELECT ward, count(*) FROM ward GROUP BY 1 -- no line break');

-- Conditions go to the lowest step that has their columns, but not into a padded side
SELECT show($$SELECT * FROM patient p JOIN stay s USING (id) WHERE s.payer = 'state' AND p.ward = 'east'$$);
SELECT show($$SELECT p.id, days FROM patient p LEFT JOIN stay s USING (id) WHERE days > 0 OR days IS NULL$$);
SELECT show($$SELECT p.id, days FROM patient p LEFT JOIN (SELECT * FROM stay WHERE days > 0) s USING (id)$$);
SELECT show($$SELECT w.ward, floor, payer FROM ward w LEFT JOIN (patient p JOIN stay s ON p.id = s.id AND days > 0)
              ON w.ward = p.ward$$);
SELECT show($$SELECT id, days FROM patient p JOIN stay s USING (id) WHERE id > 1$$);
SELECT show($$SELECT id, days FROM stay WHERE 1 = 2$$);

-- A comma list is joined in the order in which its conditions link it
SELECT show($$SELECT floor, days, born FROM ward w, stay s, patient p WHERE s.id = p.id AND p.ward = w.ward$$);
SELECT show($$SELECT floor, days FROM ward, stay WHERE floor > days + 1$$);

-- Semi-joins and anti-joins lie above the selection
SELECT show($$SELECT ward, born FROM patient p WHERE id IN (SELECT id FROM stay WHERE days = 5 OR payer = 'self') AND id < 9$$);
SELECT show($$SELECT ward, born FROM patient p WHERE NOT EXISTS (SELECT FROM stay p2 WHERE p2.id = p.id AND days = 2)$$);
SELECT show($$SELECT ward, born FROM patient WHERE id NOT IN (SELECT id FROM stay WHERE days = 2)$$);

-- A merged column stands for both sides, but a qualified one does not
SELECT show('SELECT ward, floor FROM patient JOIN ward USING (ward)');
SELECT show('SELECT patient.ward, floor FROM patient JOIN ward USING (ward)');
SELECT show('SELECT id, born, days FROM patient FULL JOIN stay USING (id) WHERE id > 2');
SELECT show('SELECT * FROM (SELECT id, born FROM patient) p NATURAL LEFT JOIN (SELECT floor AS id, ward FROM ward) w');

-- Computations and DISTINCT
SELECT show('SELECT id, born, id % 2 AS odd FROM patient');
SELECT show('SELECT * FROM (SELECT DISTINCT payer, days / 2 AS half FROM stay) s WHERE half > 1');
SELECT show('SELECT half, floor FROM (SELECT DISTINCT days / 2 AS half FROM stay) s JOIN ward ON floor = half');
SELECT show('SELECT id, one FROM stay s LEFT JOIN (SELECT id, 1 AS one FROM patient) p USING (id)');
SELECT show('SELECT id, (SELECT max(days) FROM stay s WHERE s.id = p.id) AS longest FROM patient p');
SELECT show('SELECT p.id, 10 / days AS rate FROM (SELECT * FROM stay WHERE days <> 0) p');

-- Opaque steps
SELECT show('VALUES (1, 2), (3, 2)');
SELECT show('SELECT ward, n FROM patient JOIN generate_series(1, 2) n ON n = id');
SELECT show('SELECT ward, name FROM patient JOIN (VALUES (1, ''a''), (3, ''b'')) v(id, name) USING (id)');
SELECT show('SELECT born, n FROM patient JOIN (SELECT id, count(*) n FROM stay GROUP BY id) c USING (id)');
SELECT show('SELECT id, n FROM patient, LATERAL (SELECT id / 2 AS n) l');
SELECT show('SELECT ward, floor FROM ward TABLESAMPLE BERNOULLI (100)');

-- WITH queries
SELECT show('WITH long AS (SELECT * FROM stay WHERE days > 2) SELECT days, payer FROM long');
SELECT show('WITH long AS (SELECT id FROM stay WHERE days > 2) SELECT ward, born FROM patient WHERE id IN (TABLE long)');
SELECT show('WITH top(id) AS (SELECT max(id) FROM patient) SELECT ward, born FROM patient WHERE id IN (TABLE top)');
SELECT show('WITH RECURSIVE two AS (SELECT 2 AS n), up(id) AS (SELECT 1 UNION SELECT id + 1 FROM up, two WHERE id < n)
             SELECT ward, born FROM patient JOIN up USING (id)');
-- Both references see the same random numbers, so every row finds itself.
SELECT lhs, rhs FROM infine_discover(
    'WITH r AS (SELECT id, random() AS x FROM patient) SELECT a.id, b.id FROM r a JOIN r b USING (x)');

-- An opaque step is run once, as is a sub-query that might give other rows the next time
CREATE FUNCTION noisy() RETURNS SETOF int LANGUAGE plpgsql STABLE AS $$
BEGIN
    RAISE NOTICE 'noisy() runs';
    RETURN QUERY VALUES (1), (3), (4);
END $$;
SELECT * FROM infine_discover('SELECT id, ward FROM patient JOIN noisy() id USING (id)');
SELECT * FROM infine_discover(
    'SELECT p.id, born, days FROM patient p JOIN stay USING (id) WHERE p.id IN (SELECT * FROM noisy() LIMIT 2)');

-- Whole rows and system columns
SELECT show('SELECT w AS whole, w.tableoid, floor FROM ONLY ward w');
SELECT show('SELECT s AS whole, p.id FROM patient p LEFT JOIN (SELECT s, id FROM stay s WHERE days = 5) s USING (id)');
SELECT show('SELECT s, days FROM (SELECT days FROM stay) s');

-- Names
SELECT show('SELECT p.id, s.id, p.id FROM patient p JOIN stay s ON p.id = s.id');
CREATE TABLE "Odd ""name" ("a b" int, "select" int);
INSERT INTO "Odd ""name" VALUES (1, 1), (2, 1), (3, 2);
SELECT show('SELECT * FROM "Odd ""name" WHERE "a b" < 3');
CREATE TABLE infine_spool_1 AS SELECT * FROM ward;
SELECT show('SELECT ward, n FROM infine_spool_1 JOIN generate_series(1, 1) n ON n = floor');

-- Constants mean the same under any settings
SET datestyle = 'SQL, DMY';
SET extra_float_digits = -10;
SELECT show($$SELECT ward, born FROM patient WHERE born = '01/02/1960' AND id < '3.000000001'::float8$$);
RESET datestyle;
RESET extra_float_digits;

-- A view is opened only if the caller could read the same rows from its tables
CREATE VIEW funded AS SELECT id, days, payer FROM stay WHERE payer = 'state';
CREATE VIEW barred WITH (security_barrier) AS SELECT id, days FROM funded;
CREATE VIEW totals AS SELECT payer, sum(days) AS days, count(*) AS secret FROM stay GROUP BY payer;
SELECT show('SELECT a.id, b.days FROM funded a JOIN funded b ON a.id = b.id + 1');
SELECT show('barred');
CREATE ROLE regress_steps_reader;
GRANT USAGE ON SCHEMA steps TO regress_steps_reader;
GRANT SELECT ON funded TO regress_steps_reader;
GRANT SELECT (payer, days) ON totals TO regress_steps_reader;
SET ROLE regress_steps_reader;
SELECT show('SELECT id, days FROM funded');
SELECT * FROM infine_discover('SELECT payer, days FROM totals');
SELECT show('SELECT id FROM stay');
RESET ROLE;
GRANT SELECT ON stay TO regress_steps_reader;
SET ROLE regress_steps_reader;
SELECT show('SELECT id, days FROM funded');
RESET ROLE;
ALTER TABLE stay ENABLE ROW LEVEL SECURITY;
CREATE POLICY short ON stay USING (days < 5);
SET ROLE regress_steps_reader;
SELECT show('SELECT id, days FROM funded');
RESET ROLE;
ALTER VIEW funded SET (security_invoker);
SET ROLE regress_steps_reader;
SELECT show('SELECT id, days FROM funded');
RESET ROLE;

-- Bad input
SELECT * FROM infine_discover('SELECT id FORM stay');
SELECT * FROM infine_discover('steps.nowhere');
SELECT * FROM infine_discover(' -- nothing');
SELECT * FROM infine_discover('TABLE stay; TABLE ward');
SELECT * FROM infine_discover('DELETE FROM stay');
SELECT * FROM infine_discover('WITH gone AS (DELETE FROM stay RETURNING *) TABLE gone');
SELECT * FROM infine_discover('SELECT * INTO copy FROM stay');
SELECT * FROM infine_discover('SELECT * FROM ward WHERE EXISTS (SELECT FROM stay FOR SHARE)');
CREATE VIEW locking AS SELECT * FROM ward FOR UPDATE;
CREATE VIEW above_locking AS SELECT * FROM locking;
SELECT * FROM infine_discover('above_locking');

-- Limits
SELECT * FROM infine_discover(repeat('SELECT * FROM (', 250) || 'TABLE ward' || repeat(') w', 250));
SELECT * FROM infine_discover((
    SELECT 'WITH w0 AS (TABLE ward), '
        || string_agg(format('w%s AS (SELECT a.* FROM w%s a JOIN w%2$s b USING (ward))', n, n - 1), ', ' ORDER BY n)
        || ' TABLE w20'
    FROM generate_series(1, 20) n));

SET client_min_messages = warning;
DROP SCHEMA steps CASCADE;
DROP ROLE regress_steps_reader;
