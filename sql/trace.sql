-- infine_trace, keys as rules, and infine.provenance.
\pset format unaligned
CREATE SCHEMA tracing;
SET search_path = tracing, public;
CREATE TABLE regions (region_id int, region text);
INSERT INTO regions VALUES (1, 'north'), (1, 'North'), (2, 'south'), (2, 'south'), (3, 'west');
CREATE TABLE customers (customer_id int PRIMARY KEY, name text, region_id int, tags text[]);
INSERT INTO customers VALUES (1, 'Ann', 1, '{a,b}'), (2, 'Bob', 2, '{a}'), (3, 'Cy', 3, '{}'),
                             (4, 'Ann', NULL, NULL), (5, 'Di', 9, '{c,c}');
CREATE TABLE orders (order_id int, customer_id int, total int);
INSERT INTO orders VALUES (1, 1, 10), (2, 1, 20), (3, 2, 30), (4, 4, 5), (5, 4, 5);
CREATE TABLE prices (sku int, price int);
INSERT INTO prices VALUES (1, 10), (2, 20), (3, 30);
CREATE FUNCTION story(query text, lhs text, rhs text DEFAULT NULL)
RETURNS TABLE (operator text, holds boolean, violating_rows bigint, verdict text, detail text)
LANGUAGE sql AS $$
    SELECT operator, holds, violating_rows, verdict, detail FROM infine_trace(query, lhs, rhs)
$$;

-- A bad row blames its table, a fan-out its join, padding its outer join, and branches their union.
SELECT * FROM infine_trace('SELECT * FROM customers JOIN regions USING (region_id)', 'region_id', 'region');
SELECT * FROM story('SELECT * FROM customers JOIN regions USING (region_id)', 'customer_id');
SELECT * FROM story('SELECT * FROM customers JOIN regions USING (region_id)', 'customer_id', 'region');
SELECT * FROM story('SELECT order_id FROM customers LEFT JOIN orders USING (customer_id)', 'order_id');
SELECT * FROM story('TABLE prices UNION ALL SELECT sku, least(price, 10) FROM prices', 'sku', 'price');
SELECT * FROM story('TABLE prices UNION ALL SELECT customer_id, total FROM orders', 'sku', 'price');
SELECT * FROM infine_trace('SELECT customer_id, tag FROM customers, unnest(tags) tag', 'customer_id');

-- Where a rule starts.
SELECT * FROM infine_trace('SELECT customer_id, name, sum(total) FROM customers JOIN orders USING (customer_id)
                            GROUP BY 1 HAVING count(*) > 0 LIMIT 9', 'customer_id', 'name');
SELECT * FROM story('SELECT customer_id, sum(total) FROM orders GROUP BY 1', 'customer_id');
SELECT * FROM story('SELECT DISTINCT ON (customer_id) * FROM orders', 'customer_id', 'total');
SELECT * FROM story('SELECT DISTINCT customer_id FROM orders', 'customer_id');
SELECT * FROM story('TABLE prices UNION TABLE prices', 'sku', 'price');
SELECT * FROM story('TABLE orders EXCEPT SELECT 1, 1, 10', 'customer_id', 'total');

-- A cast that merges values ends the branch's part in the story.
SELECT * FROM story('SELECT sku::bigint, price FROM prices UNION ALL SELECT 0.5::float4, 1', 'sku', 'price');
-- A step that fails by itself is not blamed.
SELECT * FROM story('SELECT * FROM (SELECT sku, 1 / (3 - sku) AS x FROM prices) p ORDER BY sku LIMIT 0', 'x');
-- These stay opaque.
SELECT operator FROM unnest(ARRAY[
    'SELECT sku FROM prices GROUP BY ROLLUP (sku)',
    'SELECT sku, max(random()) FROM prices GROUP BY sku',
    'SELECT sku FROM prices, LATERAL (SELECT price) s']) query, infine_trace(query, 'sku');
CREATE VIEW closed WITH (security_barrier) AS SELECT sku, sum(price) FROM prices GROUP BY sku;
SELECT operator, subquery FROM infine_trace('closed', 'sku');

-- A cut without an order runs once, however many steps above it are tested.
CREATE FUNCTION noisy(value int) RETURNS int STABLE LANGUAGE plpgsql
AS $$ BEGIN RAISE NOTICE 'evaluated'; RETURN value; END $$;
CREATE VIEW cut AS SELECT sku, noisy(max(price)) AS price FROM prices GROUP BY sku LIMIT 1;
SELECT * FROM story('SELECT sku, count(price) FROM cut GROUP BY sku HAVING count(*) > 0', 'sku');

-- Functions in FROM, in their several forms.
SELECT subquery FROM infine_trace($$SELECT * FROM prices LEFT JOIN jsonb_to_recordset(jsonb_build_array(to_jsonb(prices)))
                    AS r(price int) ON sku > 1$$, 'sku', 'r.price');
SELECT subquery FROM infine_trace('SELECT customer_id, u.* FROM customers,
                                   unnest(tags, tags) WITH ORDINALITY u(x, y, n)', 'customer_id, n');

-- Keys are rules too.
CREATE TABLE ids AS SELECT id, 'same' AS other FROM unnest('{1,1,2,2,2,3}'::int[]) id;
SELECT * FROM infine_check('ids', 'id');
SELECT * FROM infine_violations('ids', '{id}', max_examples => 2);
SELECT * FROM infine_check('SELECT DISTINCT * FROM ids', ARRAY['id']);
SELECT * FROM infine_check('customers JOIN regions USING (region_id)', 'customer_id');
SET infine.strategy = database;
SET infine.sample_rows = 2;
SELECT * FROM infine_check('ids', 'id');
SELECT * FROM story('SELECT * FROM customers JOIN regions USING (region_id)', 'customer_id');
RESET infine.strategy;

-- The setting changes kinds, and no dependency. Recording ignores it.
CREATE VIEW totals AS SELECT customer_id, name, sum(total)
FROM customers JOIN orders USING (customer_id) GROUP BY 1, 2;
SELECT lhs, rhs, kind FROM infine_discover('totals');
SET infine.provenance = 'all';
SELECT * FROM infine_discover('totals');
SELECT lhs, rhs, kind FROM infine_rank('totals');
SELECT operator, rows, dependencies FROM infine_explain('totals');
SELECT infine_diagram('totals') LIKE '%grouping<br/>customer_id -#62; sum%' AS draws_grouping;
SELECT * FROM infine_base_dependencies('TABLE prices UNION ALL SELECT 1, 11');
SELECT kind FROM infine_check('TABLE prices UNION ALL SELECT 1, 11', 'sku', 'price');
SELECT infine_record('tracing', 'totals') > 0 AS recorded;
SELECT DISTINCT kind FROM infine_latest WHERE profile = 'tracing';
SELECT infine_forget('tracing');

SET client_min_messages = warning;
DROP SCHEMA tracing CASCADE;
