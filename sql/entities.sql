-- infine_entities and infine_normalize.
\pset format unaligned
CREATE SCHEMA parts;
SET search_path = parts, public;
CREATE TABLE cities AS SELECT i AS city_id, 'City ' || i AS city, 'Land ' || i % 4 AS country
FROM generate_series(1, 12) i;
CREATE TABLE customers (customer_id int PRIMARY KEY, name text, city_id int);
INSERT INTO customers SELECT i, 'Name ' || i, 1 + i * 7 % 12 FROM generate_series(1, 60) i;
CREATE TABLE sales AS SELECT i / 3 AS order_id, i % 3 + 1 AS line, 1 + i / 3 * 11 % 60 AS customer_id,
                             (i * 37 % 1009) / 10.0 AS amount, 'EUR'::text AS currency
FROM generate_series(0, 899) i;
CREATE VIEW wide AS SELECT * FROM sales JOIN customers USING (customer_id) JOIN cities USING (city_id);
CREATE TABLE flat AS TABLE wide;

-- The same things, from the query's steps and from the values alone. A unique measure is no grain.
SELECT entity, key, columns, rows, error, subquery FROM infine_entities('wide');
SELECT * FROM infine_entities('flat');
-- A declared key needs no evidence, and a column that is as good stands in for one that is not shown.
SELECT key, columns, rows, subquery FROM infine_entities('SELECT * FROM wide WHERE order_id < 2');
SELECT key, columns, subquery FROM infine_entities('SELECT order_id, line, name, city_id FROM wide');
SELECT key, columns FROM infine_entities('SELECT customer_id, name, line, sum(amount) FROM wide GROUP BY 1, 2, 3');

-- Two customers who share a code are one piece of evidence, however many rows they have.
SELECT key, columns FROM infine_entities('SELECT order_id, line, customer_id, name,
    least(customer_id, 59) * 1.5 AS code, customer_id > 58 AS is_far FROM flat');

-- Duplicates, a near key, and results with nothing to find.
SELECT key, rows FROM infine_entities('SELECT customer_id, name FROM flat');
CREATE TABLE items AS SELECT i AS item_id, 'kind ' || i * i % 7 AS kind, 100 + 3 * i AS price FROM generate_series(1, 300) i
UNION ALL SELECT i, 'kind ' || i * i % 7, 2000 + i FROM generate_series(1, 6) i;
SELECT key, columns, rows, round(error::numeric, 3) FROM infine_entities('items', max_error => 0.05);
SELECT key, columns, rows FROM infine_entities('SELECT * FROM cities WHERE false');
SELECT key, columns, rows FROM infine_entities('SELECT FROM cities');

SELECT infine_normalize('wide');

CREATE FUNCTION survives(query text, nulls text DEFAULT 'equal') RETURNS text LANGUAGE plpgsql
SET client_min_messages = warning AS $$
DECLARE
    outcome text;
BEGIN
    EXECUTE infine_normalize(query, 'Odd "schema"; --', nulls);
    EXECUTE format($q$SELECT count(*) || ' rows differ' FROM (
        (SELECT old::text FROM (%1$s) old EXCEPT ALL SELECT b::text FROM "Odd ""schema""; --".result b) UNION ALL
        (SELECT b::text FROM "Odd ""schema""; --".result b EXCEPT ALL SELECT old::text FROM (%1$s) old)) d$q$, query)
    INTO outcome;
    outcome := outcome || ' in ' || count(*) || ' tables' FROM pg_tables WHERE schemaname LIKE 'Odd%';
    DROP SCHEMA "Odd ""schema""; --" CASCADE;
    RETURN outcome;
END $$;
-- Duplicates, keys with NULLs, types without equality, hostile names and copies.
SELECT survives('SELECT name, city, country FROM flat');
SELECT survives('SELECT order_id, line, nullif(customer_id, 7) AS c, name, city_id, city FROM flat');
SELECT survives('SELECT order_id, line, nullif(customer_id % 10, 7) AS c, CASE WHEN customer_id % 10 = 7
                 THEN order_id ELSE customer_id % 10 * 2 END AS d FROM flat', 'distinct');
SELECT survives('SELECT order_id, line, to_json(city) AS j, point(city_id, 0), ROW(country, 1) AS r FROM flat');
SELECT survives($$SELECT order_id AS "x""; DROP TABLE flat; --", line AS ctid, customer_id AS result,
                         name AS "it's \ a
name", city_id AS a, city AS a FROM flat$$);
SELECT survives('SELECT order_id, line, city, city || '''' AS copy FROM (SELECT *, order_id + line AS x FROM flat) f');
SELECT survives('SELECT * FROM wide WHERE false');

\set VERBOSITY sqlstate
SELECT infine_normalize('wide', NULL);
SELECT infine_normalize('wide', '');
SELECT infine_normalize('wide', 'pg_mine');
SELECT infine_normalize('wide', repeat('x', 64));
SELECT * FROM infine_entities('wide', max_error => 2);
SET client_min_messages = warning;
DROP SCHEMA parts CASCADE;
