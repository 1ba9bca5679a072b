-- Watched rules: infine_watch and its kin, and infine_assert.
\pset format unaligned
CREATE SCHEMA shop;
SET search_path = shop, public;
CREATE TABLE addresses AS SELECT i AS customer_id, 'Town ' || i % 7 AS town FROM generate_series(1, 20) i;
CREATE TABLE orders AS SELECT i AS order_id, 1 + i % 20 AS customer_id, i % 9 AS product_id,
                              'Product ' || i % 9 AS product FROM generate_series(1, 200) i;
CREATE TABLE old_prices AS SELECT i AS sku, i * 10 AS price FROM generate_series(1, 5) i;
CREATE TABLE new_prices AS TABLE old_prices;
CREATE VIEW alerts AS SELECT profile, lhs, rhs, violating_rows, subquery, detail FROM infine_alerts ORDER BY 1, 2, 3;
CREATE FUNCTION alarms() RETURNS SETOF alerts LANGUAGE sql
AS 'SELECT count(*) FROM infine_verify(); TABLE alerts';

SELECT * FROM infine_watch('orders', 'orders JOIN addresses USING (customer_id)');
SELECT * FROM infine_watch('prices', 'TABLE old_prices UNION ALL TABLE new_prices', suggest => false);
SELECT infine_add_rule('prices', 'SKU', 'price');
SELECT profile, query, search_path FROM infine_watches ORDER BY 1;
SELECT * FROM infine_verify();

-- Each fault is alerted with its step, and clears when it is mended.
UPDATE orders SET product = 'Produkt 1' WHERE order_id = 1;
SELECT * FROM alarms();
UPDATE orders SET product = 'Product 1' WHERE order_id = 1;
INSERT INTO orders SELECT * FROM orders WHERE order_id = 2;
SELECT * FROM alarms();
DELETE FROM orders WHERE ctid = (SELECT max(ctid) FROM orders WHERE order_id = 2);
INSERT INTO addresses SELECT * FROM addresses WHERE customer_id = 3;
SELECT * FROM alarms();
DELETE FROM addresses WHERE ctid = (SELECT max(ctid) FROM addresses WHERE customer_id = 3);
UPDATE new_prices SET price = 11 WHERE sku = 1;
SELECT * FROM alarms();
SELECT infine_add_rule('prices', '{sku}', 'price', max_error => 0.1);
SELECT * FROM infine_verify('prices');
ALTER TABLE orders RENAME product TO title;
ALTER TABLE new_prices RENAME TO newer_prices;
SELECT * FROM alarms();
ALTER TABLE orders RENAME title TO product;
ALTER TABLE newer_prices RENAME TO new_prices;
SELECT * FROM alarms();

-- No rows, and an error whose message would quote a value.
BEGIN;
DELETE FROM addresses;
SELECT DISTINCT passed, detail FROM infine_verify('orders');
CREATE TABLE codes AS SELECT '1'::text AS code;
SELECT * FROM infine_watch('codes', 'SELECT code::int FROM codes', suggest => false);
SELECT infine_add_rule('codes', 'code');
INSERT INTO codes VALUES ('secret');
SELECT passed, violating_rows, detail FROM infine_verify('codes');
ROLLBACK;

-- Watching again keeps declared and failing rules, and brings back no dropped one.
SELECT infine_drop_rule('orders', 'customer_id', 'town');
SELECT infine_add_rule('orders', 'product', 'product_id');
UPDATE orders SET product = 'Produkt 1' WHERE order_id = 1;
SELECT * FROM infine_watch('orders', 'orders JOIN addresses USING (customer_id)');
SELECT lhs, rhs, origin, passed FROM infine_rules WHERE profile = 'orders' ORDER BY rule_id;
SELECT count(*) FROM infine_watch('orders', 'SELECT order_id, customer_id FROM orders');
SELECT infine_drop_rule('orders', 'product', 'product_id');

-- The query keeps its tables, whatever comes to hide them.
CREATE TEMP TABLE old_prices (sku int, price int);
SET search_path = public;
SELECT passed, violating_rows FROM infine_verify('prices');
SET search_path = shop, public;

-- The history is bounded, and a verdict keeps its start while it lasts.
SELECT count(*) FROM generate_series(1, 120) i, infine_verify(CASE WHEN i > 0 THEN 'prices' END);
SELECT count(*), count(DISTINCT verified_at) FROM infine_verdicts WHERE profile = 'prices';
SELECT since < (SELECT min(verified_at) FROM infine_verdicts WHERE profile = 'prices') FROM infine_rules WHERE profile = 'prices';

SELECT infine_assert('orders', 'order_id');
SELECT infine_assert('orders', 'product_id', 'product', max_error => 0.01);
SELECT infine_assert('orders', 'product_id', 'product');
\echo :LAST_ERROR_SQLSTATE
SELECT infine_assert($$SELECT 'it''s' AS "a'b" FROM orders$$, ARRAY['a''b'], nulls => 'distinct');

\set VERBOSITY sqlstate
SELECT * FROM infine_verify('unknown');
SELECT infine_add_rule('unknown', 'a');
SELECT infine_add_rule('prices', 'missing');
SELECT infine_drop_rule('prices', 'price');
SELECT * FROM infine_watch('x', 'orders', suggest => NULL);
BEGIN READ ONLY;
SELECT * FROM infine_verify();
ROLLBACK;

SELECT infine_forget('orders'), infine_forget('prices');
SELECT (SELECT count(*) FROM infine_watches) + (SELECT count(*) FROM infine_watch_rules)
       + (SELECT count(*) FROM infine_watch_verdicts) AS rows_left;
SET client_min_messages = warning;
DROP SCHEMA shop CASCADE;
