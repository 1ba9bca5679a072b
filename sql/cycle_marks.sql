-- The marks of a CYCLE clause may have any type. The tables around the recursion keep their provenance.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE TYPE verdict AS ENUM ('new', 'seen');
CREATE TABLE nodes (n, label, colour) AS VALUES (0, 'a', 1), (1, 'b', 1), (2, 'c', 2);
CREATE TEMP VIEW queries AS
SELECT marks, format($$
    WITH RECURSIVE w (n) AS (SELECT 0 UNION ALL SELECT (n + 1) %% 3 FROM w) CYCLE n SET again %s USING path
    SELECT label, colour, again, cardinality(path) AS depth FROM w JOIN nodes USING (n) $$, marks) AS query
FROM (VALUES ($$TO date '2020-01-01' DEFAULT date '2020-01-02'$$), ($$TO 1.5 DEFAULT 0$$),
             ($$TO numeric '1' DEFAULT numeric '0'$$), ($$TO verdict 'seen' DEFAULT verdict 'new'$$),
             ($$TO bigint '1' DEFAULT bigint '0'$$), ($$TO int '-1' DEFAULT 0$$),
             ($$TO float8 '1' DEFAULT float8 '0'$$), ($$TO varchar 'y' DEFAULT varchar 'n'$$),
             ($$TO varchar(3) 'y' DEFAULT varchar(3) 'n'$$),
             ($$TO numeric(2, 1) '1' DEFAULT numeric(2, 1) '0'$$),
             ($$TO interval '1 day' DEFAULT interval '0'$$), ($$TO false DEFAULT true$$)) v (marks);

SELECT marks, kind, subquery, pg_temp.agrees(query)
FROM queries LEFT JOIN infine_discover(query) ON lhs = '{label}' AND rhs = 'colour';

-- The same in a stored view
SELECT format('CREATE VIEW walk AS %s', query) AS definition FROM queries WHERE marks LIKE '%verdict%' \gset
:definition;
SELECT lhs, rhs, kind FROM infine_discover('walk', max_lhs => 1);
SELECT pg_temp.agrees('TABLE walk');

DROP VIEW walk;
DROP TABLE nodes;
DROP TYPE verdict;
