-- Views whose sub-queries may print in another way on a later server, or after a restore.
CREATE EXTENSION infine;
CREATE TABLE t AS
SELECT i AS id, i % 10 AS k, 'n' || i % 10 AS n, (i % 3)::varchar AS v, i % 10 * 2 AS json
FROM generate_series(1, 300) i;

CREATE SCHEMA printed;
-- From PostgreSQL 16, the columns of a view's only table have no prefix.
CREATE VIEW printed.grouped AS
SELECT k, n, count(*) AS c FROM (SELECT k, n FROM t WHERE id > 0) s GROUP BY k, n;
CREATE VIEW printed.windowed AS SELECT k, n, rank() OVER (ORDER BY k) AS r FROM t WHERE n <> 'it''s';
CREATE VIEW printed.cut AS SELECT k, n FROM t ORDER BY id LIMIT 50;
-- A restore drops the column names of the second branch.
CREATE VIEW printed.united AS SELECT k, 'x'::text AS n FROM t UNION SELECT k + 10, 'y' FROM t;
-- From PostgreSQL 17, this column's name is in quotes.
CREATE VIEW printed.keyword AS SELECT k, json, v FROM t WHERE json < 5 AND id < 4;
-- A restore moves the cast from the array to its elements.
CREATE VIEW printed.listed AS SELECT k, v FROM t WHERE v IN ('1', 'x');
CREATE VIEW printed.nested AS SELECT k, n FROM t WHERE id BETWEEN 1 AND 50 AND k > 0 GROUP BY k, n;
-- A restore gives the inner table the alias t_1.
CREATE VIEW printed.joined AS
SELECT g.k, g.c, t.id, t.v FROM (SELECT k, max(id) AS c FROM t GROUP BY k) g JOIN t ON t.id = g.k + 1;
CREATE VIEW printed.filtered AS
SELECT a.k, a.n, t.v FROM (SELECT * FROM t WHERE id < 4) a LEFT JOIN t USING (id)
WHERE EXISTS (SELECT 1 FROM t WHERE t.k = a.k);
CREATE VIEW printed.recursive AS
WITH RECURSIVE r (i, s) AS (SELECT 1, 'a' UNION ALL SELECT i + 1, s || 'a' FROM r WHERE i < 5)
SELECT i, s, extract(year FROM date '2020-01-01' + i) AS y FROM r;
