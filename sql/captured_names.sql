-- A column keeps its meaning in generated SQL, although another has taken its name.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE TABLE l (k, a) AS VALUES (1, 3), (1, 2), (2, 1), (3, 1);
CREATE TABLE r (k, b) AS VALUES (3, 1), (4, 2);

-- By an output, in ORDER BY and DISTINCT ON
SELECT * FROM infine_discover('SELECT * FROM (SELECT k AS a, a AS k FROM l ORDER BY a LIMIT 2) s');
SELECT pg_temp.agrees('SELECT * FROM ' || subselect || ' s') FROM (VALUES
    ('(SELECT DISTINCT ON (a) k AS a, a AS k FROM l ORDER BY 1, 2)'),
    ('(SELECT k AS n, a AS n FROM l n (n) CROSS JOIN (SELECT 1 k) o ORDER BY 2 LIMIT 2)'),
    ('(SELECT k, a AS k FROM l ORDER BY 1 LIMIT 2)'),
    ('(SELECT k AS a, a AS k FROM l FULL JOIN r USING (k) ORDER BY a LIMIT 2)'),
    ('(SELECT k AS a, min(a) AS k FROM l LEFT JOIN (SELECT k::int8 FROM r) r USING (k) GROUP BY 1 ORDER BY 1 LIMIT 2)'),
    ('(VALUES (1, 2), (2, 2), (3, 1) ORDER BY 1 LIMIT 2)')) v (subselect);

-- By a nearer table, for the merged column of a full join
SELECT pg_temp.agrees(query) FROM (VALUES
    ('SELECT * FROM (SELECT j.k, n FROM l FULL JOIN r USING (k) AS j,
                     LATERAL (SELECT count(*) n FROM l x WHERE x.k = j.k) c) s'),
    ('SELECT a, (SELECT count(*) FROM l x FULL JOIN r USING (k) AS j
                 WHERE x.a = l.a AND EXISTS (SELECT FROM r y WHERE y.k = j.k)) FROM l'),
    ('SELECT * FROM (SELECT k, count(*) FROM (l FULL JOIN r USING (k)) j FULL JOIN r y USING (k)
                     FULL JOIN l z USING (k) GROUP BY k) s')) v (query);

DROP TABLE l, r;
