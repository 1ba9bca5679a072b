-- Steps that stay in the database give the same answers.
CREATE SCHEMA strategy;
SET infine.progress_interval = 0;
SET search_path = strategy, public;
CREATE TABLE customers AS SELECT n AS customer, n % 7 AS region FROM generate_series(0, 4999) n;
CREATE TABLE sales AS
SELECT n AS id, n % 5000 AS customer, n % 9973 AS item, n % 9973 / 100 + (n = 299999)::int AS shelf,
       (n % 3)::text::json AS note
FROM generate_series(1, 300000) n;
ANALYZE customers, sales;
CREATE VIEW report AS SELECT * FROM sales JOIN customers USING (customer);

CREATE FUNCTION answers(query text) RETURNS text LANGUAGE sql AS $$
    SELECT concat(ARRAY(SELECT d::text FROM infine_discover(query) d),
                  ARRAY(SELECT k::text FROM infine_keys(query) k),
                  ARRAY(SELECT c::text FROM infine_check(query, '{item}', 'shelf') c))
$$;
SET infine.strategy = memory;
SELECT answers('report') AS in_memory,
       answers('SELECT * FROM report WHERE id + 0 = id') AS filtered_in_memory,
       infine_diagram('report', max_lhs => 1) AS diagram \gset
SELECT * FROM infine_check('report', '{item}', 'shelf');

SET infine.max_memory = '4MB';
SELECT count(*) FROM infine_discover('report');

-- Each step has its own choice.
RESET infine.strategy;
SELECT answers('report') = :'in_memory' AS is_same;
SELECT operator, strategy, queries > 0 AS was_queried, rows_fetched > 0 AS was_read
FROM infine_explain('report');
SELECT * FROM infine_violations('report', '{item}', 'shelf', max_examples => 0);
SELECT lhs, rhs, error > 0 AS is_near FROM infine_rank('report', max_lhs => 1, max_error => 0.01) LIMIT 3;
SELECT infine_diagram('report', max_lhs => 1) = :'diagram' AS is_same;
-- One row in 300,000 keeps item from being an entity.
SELECT key, columns, rows FROM infine_entities('report');
SELECT key, columns, rows, error > 0 AS is_near FROM infine_entities('report', max_error => 0.001);
SELECT count(*) FROM infine_suspects('report');

-- The planner expects a few rows here.
SELECT answers('SELECT * FROM report WHERE id + 0 = id') = :'filtered_in_memory' AS is_same;
RESET infine.max_memory;

SET infine.strategy = database;
SET infine.sample_rows = 50;

-- A many-to-many join is grouped before it is joined.
SELECT * FROM infine_check('SELECT * FROM customers a JOIN customers b USING (region)',
                           '{region}', 'b.customer');

-- A volatile step runs once.
CREATE FUNCTION noisy() RETURNS SETOF int LANGUAGE plpgsql AS $$
BEGIN
    RAISE NOTICE 'running';
    RETURN QUERY SELECT generate_series(1, 500);
END $$;
SELECT lhs, rhs FROM infine_discover('SELECT n, n % 2 AS odd FROM noisy() n LIMIT 400');
RESET infine.strategy;
SELECT lhs, rhs FROM infine_discover('SELECT n, n % 2 AS odd FROM noisy() n LIMIT 400');

SET client_min_messages = warning;
DROP SCHEMA strategy CASCADE;
