-- Small cases on which a shortcut gives a wrong answer.
CREATE SCHEMA traps;
SET search_path = traps, public;

-- A unique column with NULLs is a key only if NULLs are distinct.
CREATE TABLE t (a int UNIQUE, b int);
INSERT INTO t VALUES (NULL, 1), (NULL, 2), (5, 3);
SELECT * FROM infine_discover('t');
SELECT * FROM infine_discover('t', nulls => 'distinct');

-- Padding breaks both a -> b and {} -> b.
CREATE TABLE l AS SELECT generate_series(1, 2) AS k;
CREATE TABLE r (k int, a int, b int);
INSERT INTO r VALUES (1, NULL, 7);
SELECT * FROM infine_discover('SELECT a, b FROM l LEFT JOIN r USING (k)');

-- The equality of an outer join works one way.
INSERT INTO l VALUES (3);
SELECT * FROM infine_discover('SELECT l.k, r.k FROM l LEFT JOIN r ON l.k = r.k');

-- Ten billion rows, in a budget that holds little more than the two tables.
CREATE TABLE xs AS SELECT n AS x, n % 10 AS digit FROM generate_series(1, 100000) n;
CREATE TABLE ys AS SELECT n AS y, n % 7 AS weekday FROM generate_series(1, 100000) n;
SET infine.max_memory = '16MB';
SELECT * FROM infine_discover('SELECT * FROM xs CROSS JOIN ys');
RESET infine.max_memory;

-- No single column says anything about another.
CREATE TABLE xor AS SELECT a, b, a # b AS c FROM generate_series(0, 1) a, generate_series(0, 1) b;
SELECT * FROM infine_discover('xor');
SELECT * FROM infine_discover('xor', max_lhs => 1);

-- x, y -> b holds although k, y -> b fails, because the rows that break that have a NULL in x.
CREATE TABLE near (k int, x int);
INSERT INTO near VALUES (1, NULL), (2, 5), (3, 6);
CREATE TABLE far (k int, y int, b int);
INSERT INTO far VALUES (1, 1, 1), (1, 1, 2), (2, 1, 3), (2, 2, 4), (3, 1, 5);
SELECT * FROM infine_discover('SELECT * FROM near JOIN far USING (k)', nulls => 'distinct')
WHERE rhs = 'b';

-- The rows decide, not the catalog. The filter leaves so few rows that the table is not loaded,
-- and provenance would take a unique index as proof if it could.
CREATE FUNCTION verdicts(name text, OUT on_table boolean, OUT after_filter text) LANGUAGE sql AS $$
    SELECT EXISTS (SELECT FROM infine_discover(name) WHERE lhs = '{id}' AND rhs = 'v'),
           (SELECT kind FROM infine_discover(format('SELECT * FROM %I WHERE id BETWEEN 5 AND 9', name))
            WHERE lhs = '{id}' AND rhs = 'v')
$$;
CREATE TABLE numbers AS SELECT n AS id, n AS v FROM generate_series(1, 50000) n;

CREATE TABLE deferred (id int PRIMARY KEY DEFERRABLE INITIALLY DEFERRED, v int);
INSERT INTO deferred TABLE numbers;
ANALYZE deferred;
SELECT * FROM verdicts('deferred');
BEGIN;
INSERT INTO deferred VALUES (1, 0);
SELECT * FROM verdicts('deferred');
ROLLBACK;

CREATE TABLE parent (id int PRIMARY KEY, v int);
INSERT INTO parent TABLE numbers;
ANALYZE parent;
SELECT * FROM verdicts('parent');
CREATE TABLE child () INHERITS (parent);
INSERT INTO child VALUES (1, 0);
ANALYZE parent, child;
SELECT * FROM verdicts('parent');

CREATE TABLE repeated (id int NOT NULL, v int);
INSERT INTO repeated TABLE numbers UNION ALL VALUES (1, 0);
CREATE UNIQUE INDEX partial ON repeated (id) WHERE id > 1;
ANALYZE repeated;
SELECT * FROM verdicts('repeated');
CREATE UNIQUE INDEX CONCURRENTLY invalid ON repeated (id);
SELECT indisvalid FROM pg_index WHERE indexrelid = 'invalid'::regclass;
SELECT * FROM verdicts('repeated');

CREATE TABLE nullable (id int UNIQUE, v int);
INSERT INTO nullable TABLE numbers UNION ALL VALUES (NULL::int, 0), (NULL, 1);
ANALYZE nullable;
SELECT * FROM verdicts('nullable');

-- Few rows and many random columns have more dependencies than could ever be listed.
SELECT format('CREATE TABLE noise AS SELECT %s FROM generate_series(1, 50) n',
              string_agg(format('ascii(md5(n || %L)) %% 6 AS c%s', '/' || i, i), ', ')) AS noise
FROM generate_series(1, 200) i \gset
:noise;
SET infine.progress_interval = 0;
SELECT count(*) FROM infine_discover('noise');

SET client_min_messages = warning;
DROP SCHEMA traps CASCADE;
