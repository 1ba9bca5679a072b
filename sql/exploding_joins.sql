-- A join of 100 million rows is not listed where the steps above it keep only a few.
CREATE TABLE o AS SELECT n AS id, n % 3 AS region, n % 7 AS a FROM generate_series(1, 18000) n;
CREATE TABLE i AS SELECT n AS id, n % 3 AS region, n % 5 AS b FROM generate_series(1, 18000) n;
CREATE TABLE pick AS SELECT n AS id, n + 3 AS other FROM generate_series(5, 6) n;
ANALYZE o, i, pick;

SET infine.strategy = memory;
SET infine.max_memory = '16MB';
SELECT query, (SELECT count(*) FROM infine_rank(query, max_lhs => NULL)) AS ranked,
       ARRAY(SELECT (lhs, rhs)::text FROM infine_discover(query)) =
       ARRAY(SELECT (lhs, rhs)::text FROM infine_discover(query || ' OFFSET 0')) AS agrees
FROM unnest(ARRAY[
    'SELECT o.id, a, b FROM o LEFT JOIN i USING (region) WHERE i.id = 5',
    'SELECT o.id, a + b AS c FROM o LEFT JOIN i USING (region) WHERE o.id = i.id',
    'SELECT o.id, a, b FROM o JOIN i ON o.region = i.region AND i.id > o.id JOIN pick ON pick.id = o.id',
    'SELECT o.id, a, b FROM o JOIN i USING (region) JOIN pick ON pick.id = o.id AND other = i.id']) query;

DROP TABLE o, i, pick;
