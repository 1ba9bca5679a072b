-- A sub-query runs, and reads much as it was written.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE TABLE l (k, name, a) AS VALUES (1, 'ab'::varchar, 1), (2, 'Ac', 1), (3, ' ~~ ', 2), (NULL, 'd', 3);
CREATE TABLE r (k, name, b) AS VALUES (1::bigint, 'ab'::text, 1), (3, ' ~~ ', 1), (NULL, 'e', 1), (4, 'f', 1);

-- LIKE keeps its name.
SELECT subquery FROM infine_discover($$
    SELECT a FROM l " ~~ " WHERE name ILIKE 'a%' AND name NOT LIKE ' ~~ ' AND name NOT ILIKE 'x''%'
    AND name || 'x' LIKE ANY ('{%x}') $$);
SELECT pg_temp.agrees($$ SELECT a, name LIKE 'a!%' ESCAPE '!' AS m FROM l WHERE name NOT LIKE 'd' $$);
CREATE OPERATOR ~~ (RIGHTARG = integer, FUNCTION = int4um);
SELECT pg_temp.agrees('SELECT ~~ a AS negated, count(*) FROM l GROUP BY 1');
DROP OPERATOR ~~ (NONE, integer);

-- A condition on a merged column goes left, although the value is the right one's.
SELECT * FROM infine_discover('SELECT a, b FROM l JOIN r USING (k) WHERE k < 3');
SELECT * FROM infine_discover($$ SELECT a FROM l JOIN r USING (name) WHERE name = 'ab' $$);
SELECT * FROM infine_discover('SELECT a FROM l JOIN r USING (k) WHERE r.k < 3');
SELECT pg_temp.agrees('SELECT a, b FROM l JOIN r USING (k) WHERE k * 2147483647 > 0');

-- PostgreSQL runs these full joins only because a later condition makes them one-sided.
SELECT * FROM infine_discover($$
    SELECT l.k, r.name FROM l FULL JOIN r ON l.k IS NOT DISTINCT FROM r.k WHERE a > 0 $$);
SELECT lhs, rhs, kind FROM infine_discover('SELECT a, b FROM l FULL JOIN r ON l.a <= r.k WHERE a > 0');
SELECT pg_temp.agrees(format('SELECT l.k, a, r.name FROM l FULL JOIN r ON %s WHERE a > 0', condition))
FROM unnest(ARRAY['l.k IS NOT DISTINCT FROM r.k', 'l.k < r.k OR l.name = r.name', 'a = 1',
                  'l.k::bit(4) = r.k::bit(4) AND a <= b']) condition;

DROP TABLE l, r;
