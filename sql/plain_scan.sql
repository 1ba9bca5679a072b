-- A plain scan reads the stored tuples itself. It must see what the executor sees.
CREATE TABLE stored (flag bool, gone float8, short text, wide int8, tiny int2, id uuid,
                     long text, label name, amount numeric, ratio float4, list int8[]);
INSERT INTO stored
SELECT i % 2 = 0, i, nullif(repeat('s', i % 5), 'ss'), nullif(i % 15, 3), i % 3, md5((i % 6)::text)::uuid,
       repeat(md5((i % 10)::text), CASE i % 10 WHEN 0 THEN 9000 WHEN 1 THEN 5 ELSE 1 END),
       'n' || i % 30, i % 4 / 8.0, i % 12, ARRAY[i % 20]
FROM generate_series(1, 900) i;
ALTER TABLE stored DROP gone, ADD filled text DEFAULT 'old', ADD unfilled int;
UPDATE stored SET filled = 'new', unfilled = 1 WHERE tiny = 1;
UPDATE stored SET filled = 'old' WHERE tiny = 2 AND flag;
DELETE FROM stored WHERE wide = 7;

CREATE TABLE narrow AS SELECT i % 7 AS a, i % 21 AS b, (i = 2999)::int AS c FROM generate_series(1, 3000) i;

SELECT query, scanned = executed AS agrees
FROM unnest(ARRAY['TABLE stored', 'SELECT unfilled, ratio, tiny, filled FROM stored', 'TABLE narrow']) query,
     LATERAL (SELECT array_agg((lhs, rhs)::text ORDER BY lhs, rhs) FROM infine_discover(query)) s (scanned),
     LATERAL (SELECT array_agg((lhs, rhs)::text ORDER BY lhs, rhs)
              FROM infine_discover(query || ' LIMIT 10000')) e (executed);

-- So must its conditions and computed columns. OFFSET 0 leaves them to the scan, and plans no node.
SELECT query, derived = executed AND scanned = executed AS agrees
FROM unnest(ARRAY[
         'SELECT wide, tiny, label, filled FROM stored WHERE flag AND length(long) > 100',
         'SELECT * FROM stored WHERE short IS NULL OR filled = ''new''',
         'SELECT wide % 5 AS w, length(long) AS l, ratio, unfilled + tiny AS u, 1 AS one FROM stored',
         'SELECT 6 / tiny AS t, upper(short) AS s, label FROM stored WHERE tiny <> 0',
         'SELECT 6 / tiny AS t, cardinality(list) AS c, id FROM stored WHERE tiny <> 0',
         'SELECT a, b, c FROM narrow WHERE c = 1 OR a = 0',
         'SELECT a, b FROM narrow WHERE xmin::text <> '''' AND a < 2',
         'SELECT a, b FROM narrow WHERE narrow::text LIKE ''(1,1%''']) query,
     LATERAL (SELECT array_agg((lhs, rhs)::text ORDER BY lhs, rhs) FROM infine_discover(query)) d (derived),
     LATERAL (SELECT array_agg((lhs, rhs)::text ORDER BY lhs, rhs)
              FROM infine_discover(query || ' OFFSET 0')) s (scanned),
     LATERAL (SELECT array_agg((lhs, rhs)::text ORDER BY lhs, rhs)
              FROM infine_discover(query || ' LIMIT 10000')) e (executed);

DROP TABLE stored, narrow;
