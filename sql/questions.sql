-- The steward's questions: does this rule hold, what breaks it, what are the keys, what matters.
CREATE SCHEMA questions;
SET search_path = questions, public;
CREATE TABLE towns (zip, town, "Region") AS
VALUES (1, 'Ashby', 'N'), (2, 'Ashby', 'N'), (3, 'Brook', 'S'), (4, NULL, 'S');
CREATE TABLE people (id, zip, note) AS
VALUES (1, 1, '{"a": 1}'::json), (2, 1, '{"a": 1}'), (3, 1, '[]'), (4, 3, NULL), (5, 3, '[]'),
       (6, 9, '[]'), (7, 4, '[]');
CREATE VIEW residents AS SELECT id, zip, note, town, "Region" FROM people LEFT JOIN towns USING (zip);

-- A rule need not be minimal. The outer join breaks the second, and the third never held.
SELECT * FROM infine_check('residents', '{zip,id}', 'town');
SELECT * FROM infine_check('residents', '{town}', 'Region');
SELECT * FROM infine_check('residents', '{town}', 'Region', nulls => 'distinct');
SELECT * FROM infine_check('residents', '{zip}', 'note');
SELECT * FROM infine_check('residents', '{}', 'Region');
SELECT * FROM infine_check('SELECT DISTINCT zip, "Region" FROM residents', '{}', 'Region');
SELECT * FROM infine_check('SELECT * FROM towns WHERE false', '{}', 'town');

\x on
SELECT * FROM infine_violations('residents', '{zip}', 'note', max_examples => NULL, max_groups => 1);
\x off
SELECT * FROM infine_violations('residents', '{zip}', 'note', max_examples => 0);
SELECT * FROM infine_violations('residents', '{town}', 'Region', max_examples => 0);
SELECT * FROM infine_violations('residents', '{town}', 'Region', 'distinct');
SELECT * FROM infine_violations('SELECT zip FROM towns LIMIT 2', '{}', 'zip');
SELECT * FROM infine_violations('SELECT zip FROM towns LIMIT 0', '{}', 'zip');

-- The planner expects one row here. Yet it must not compare each row with each other.
CREATE TYPE tallied AS (n int);
CREATE FUNCTION tallied_cmp(a tallied, b tallied) RETURNS int LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('test.comparisons', (current_setting('test.comparisons')::int + 1)::text, false);
    RETURN btint4cmp(a.n, b.n);
END $$;
CREATE FUNCTION tallied_lt(tallied, tallied) RETURNS bool RETURN tallied_cmp($1, $2) < 0;
CREATE FUNCTION tallied_eq(tallied, tallied) RETURNS bool RETURN tallied_cmp($1, $2) = 0;
CREATE OPERATOR < (LEFTARG = tallied, RIGHTARG = tallied, FUNCTION = tallied_lt);
CREATE OPERATOR = (LEFTARG = tallied, RIGHTARG = tallied, FUNCTION = tallied_eq);
CREATE OPERATOR CLASS tallied_ops DEFAULT FOR TYPE tallied USING btree
    AS OPERATOR 1 <, OPERATOR 3 =, FUNCTION 1 tallied_cmp(tallied, tallied);
CREATE TABLE twins AS SELECT n, ROW(n / 2)::tallied AS pair FROM generate_series(0, 599) n;
ANALYZE twins (n);
SET test.comparisons = 0;
SELECT count(*) FROM infine_violations('SELECT * FROM twins WHERE n + 0 = n AND n * 1 = n', '{pair}', 'n',
                                       max_groups => NULL);
SELECT current_setting('test.comparisons')::int BETWEEN 600 AND 600 * 50 AS is_not_quadratic;

SELECT * FROM infine_keys('residents');
SELECT * FROM infine_keys('towns', max_size => 0);
SELECT * FROM infine_keys('SELECT t.* FROM towns t JOIN people USING (zip)');
SELECT * FROM infine_keys('SELECT town FROM towns');
SELECT * FROM infine_keys('SELECT DISTINCT town, "Region" FROM towns');
SELECT * FROM infine_keys('SELECT 1 AS one');

SELECT * FROM infine_base_dependencies('SELECT zip, town, "Region" FROM residents');
SELECT * FROM infine_base_dependencies('SELECT * FROM towns WHERE zip < 3');
SELECT * FROM infine_base_dependencies('SELECT * FROM towns LIMIT 3');

-- A few wrong rows hide a rule from an exact search. Near-keys and constants stay below it.
CREATE TABLE parts AS
SELECT n AS id, n % 25 AS brand, n % 25 / 5 + (n <= 2)::int AS maker, 0 AS flag,
       greatest(n, 2) AS serial
FROM generate_series(1, 2000) n;
SELECT lhs, rhs, kind, error, support, round(score::numeric, 4) AS score
FROM infine_rank('parts', max_error => 0.001);
SELECT lhs, rhs, kind, support, score FROM infine_rank('SELECT * FROM parts WHERE id > 2') LIMIT 3;

-- Ten billion rows are counted without being built.
CREATE TABLE many AS SELECT n, n % 4 AS quarter FROM generate_series(1, 100000) n;
SELECT * FROM infine_check('SELECT * FROM many a, many b', '{a.quarter}', 'b.quarter');
SELECT * FROM infine_keys('SELECT * FROM many a, many b');
SELECT lhs, rhs, support FROM infine_rank('SELECT * FROM many a, many b');

SELECT * FROM infine_check('towns', '{zip}', 'region');
SELECT * FROM infine_violations('towns', '{postcode}', 'town');
SELECT * FROM infine_check('SELECT * FROM towns t, people p', '{zip}', 'town');
SELECT * FROM infine_check('towns', NULL, 'town');
SELECT * FROM infine_check('towns', '{NULL}', 'town');
SELECT * FROM infine_violations('towns', '{zip}', 'town', max_groups => -1);
SELECT * FROM infine_keys('towns', max_size => -1);
SELECT * FROM infine_rank('towns', max_error => 'NaN');
SELECT infine_diagram('towns', 'png');

-- Names stay text.
\pset format unaligned
\set odd 'SELECT zip AS "a""]-->b", town AS "<i>\n&lt;\\N`#1;" FROM towns'
SELECT infine_diagram(:'odd');
SELECT infine_diagram(:'odd', 'dot');

SET client_min_messages = warning;
DROP SCHEMA questions CASCADE;
