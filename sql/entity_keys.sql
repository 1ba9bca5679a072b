-- Which columns infine_entities takes for keys, and what it says when flaws in the data spoil them.
\pset format unaligned
CREATE SCHEMA keyed;
SET search_path = keyed, public;
-- A repeatable random number below n, and a made-up name.
CREATE FUNCTION pick(anyelement, n int) RETURNS int LANGUAGE sql
  AS $$ SELECT ('x' || left(md5($1::text), 7))::bit(28)::int % n $$;
CREATE FUNCTION word(anyelement) RETURNS text LANGUAGE sql
  AS $$ SELECT initcap(translate(left(md5($1::text), 7 + pick($1, 4)), '0123456789', 'ghiklmnoru')) $$;
CREATE FUNCTION grain(query text, max_error float8 DEFAULT 0) RETURNS text[] LANGUAGE sql
  AS $$ SELECT key FROM infine_entities(query, max_error => max_error) WHERE entity = 1 $$;

-- A measure is no key, even if it is unique.
CREATE TABLE stock AS
SELECT o AS order_no, 'P' || p % 3 * 6 || '_' || 1000 + p AS product_code, word(p) AS name,
       p * 211 % 9973 AS in_stock, 1 + pick(o || '/' || p, 9) AS quantity
FROM generate_series(1, 100) o, generate_series(1, 40) p WHERE pick(o || '-' || p, 5) = 0;
SELECT key, columns, rows FROM infine_entities('stock');
CREATE TABLE census AS
SELECT word(c) AS country, y AS year, 100000 + pick(c || '/' || y, 90000000) AS population
FROM generate_series(1, 40) c, generate_series(1960, 2010, 5) y;
SELECT key, columns, rows FROM infine_entities('census');
CREATE TABLE seasons AS
SELECT p AS player_id, y AS year, 'T' || chr(65 + t) AS team, pick(p || 'g' || y, 30) AS goals,
       pick(t || 'w' || y, 40) AS wins, 500000 + pick(t || 'a' || y, 3000000) AS attendance
FROM generate_series(1, 150) p, generate_series(2001, 2008) y, pick(p || 't' || y, 10) t;
SELECT key, columns, rows FROM infine_entities('seasons');
CREATE TABLE charges AS
SELECT o AS order_id, subtotal, subtotal * 0.08 AS tax, subtotal * 0.025 AS freight
FROM generate_series(1, 500) o, LATERAL (SELECT 10.45 * (1 + pick(o, 60)) AS subtotal) s;
SELECT key, columns, rows FROM infine_entities('charges');
-- What is computed from times makes no entity. A month with its own figures is one.
CREATE TABLE trips AS
SELECT g AS trip_id, day, extract(month FROM day)::int AS month, start_time, end_time, end_time - start_time AS duration
FROM generate_series(1, 2000) g, LATERAL (SELECT date '2024-01-01' + pick(g, 200) AS day) d,
     pick(g || 's', 12) start_time, pick(g || 'e', 12) end_time;
SELECT key, columns FROM infine_entities('trips');
SELECT key, columns FROM infine_entities('SELECT g AS id, year, month, pick(year * month, 30) / 7.0 AS inflation,
    pick(year + month * 99, 30) / 3.0 AS interest FROM generate_series(1, 900) g, pick(g, 8) year, pick(-g, 12) month');

-- The values tell a measure without its name, also if they are text and a fifth of them is wrong.
SELECT value, grain(format('SELECT %s AS a, g / 20 AS b, g %% 20 AS c FROM generate_series(1, 400) g', value))
FROM unnest(ARRAY['g', 'g || ''.0''', '1000000000 + g * 7919 * 13', 'lpad((g * g * 31)::text, 8, ''0'')',
                  'CASE WHEN g % 5 = 0 THEN ''x'' || g ELSE g::text END', 'g * 1.37', 'g * g * g * 31',
                  '''$'' || g', 'g || '' kg''', 'CASE WHEN g % 5 = 0 THEN ''x'' || g ELSE (g * 1.37)::text END']) value;
-- A name counts in any style, and the values can outweigh it.
SELECT name, grain(format('SELECT g * 3 AS %I, g / 20 AS b, g %% 20 AS c FROM generate_series(1, 400) g', name))
FROM unnest('{stock_id,PriceID,account,paid,quantityinstock,UnitPrice,"Number of Lines",AMOUNT_2024}'::text[]) name;
SELECT grain('SELECT g * 1.37 AS item_id, g / 20 AS b, g % 20 AS c FROM generate_series(1, 400) g') AS fractions,
       grain('SELECT g AS score FROM generate_series(1, 400) g') AS serial;

-- A total is a measure, so a watch does not adopt it. A column that is grouped by is none.
CREATE TABLE payments AS SELECT c AS customer_id, c * n * 7919 % 11 % 5 + 0.99 AS amount
FROM generate_series(1, 600) c, generate_series(1, 15 + c * 37 % 23) n;
CREATE VIEW spending AS SELECT customer_id, count(*) AS payments, sum(amount) AS lifetime_value FROM payments GROUP BY 1;
SELECT * FROM infine_watch('spending', 'spending');
INSERT INTO payments SELECT g, 5.00 FROM generate_series(1, 600, 3) g;
SELECT lhs, rhs, passed FROM infine_verify('spending');
SELECT infine_forget('spending');
SELECT total, grain(format('SELECT %s AS a FROM generate_series(1, 50) g GROUP BY g', total))
FROM unnest('{max(g),sum(g),sum(g)::int + 1,sum(g) OVER (ORDER BY g)}'::text[]) total;
SELECT grain('SELECT amount, count(*) FROM payments GROUP BY 1');

-- Two towns of one name are told apart by their provinces, and two provinces by their countries.
CREATE TABLE births AS
SELECT word(t % 296) AS town, word('p' || t % 30) AS province, y AS year, pick(t || '/' || y, 900) AS births,
       round(pick('l' || t, 900) / 10.0, 1) AS latitude, pick('e' || t, 400) AS elevation
FROM generate_series(1, 300) t, generate_series(1980, 2010, 10) y;
SELECT key, columns, rows FROM infine_entities('births');
CREATE TABLE towns AS
SELECT word(t % 590) AS town, word('p' || t % 60 % 57) AS province, word('c' || t % 60 / 10) AS country,
       t % 60 * 1.5 AS area, t % 60 * 2.5 AS coast, t * 0.1 AS latitude, t * 0.3 AS longitude, y AS year
FROM generate_series(1, 600) t, generate_series(1980, 2010, 10) y;
SELECT key, columns, rows FROM infine_entities('towns');

-- A declared key is kept as it is declared, so a row that it allows raises no alert.
CREATE TABLE film_categories (film_id int, category_id int, PRIMARY KEY (film_id, category_id));
INSERT INTO film_categories SELECT g, g % 16 FROM generate_series(1, 300) g;
SELECT * FROM infine_watch('film_categories', 'film_categories');
INSERT INTO film_categories VALUES (1, 5);
SELECT lhs, passed FROM infine_verify('film_categories');
SELECT infine_forget('film_categories');

-- A sparse number is a better key than a timestamp, and a name is better than coordinates.
SELECT grain($$SELECT timestamp '2020-01-01' + g * interval '7 hours 3.123457 seconds' AS paid_at,
               g * g * 3 + g AS payment_id, g % 5 AS amount FROM generate_series(1, 156) g$$);
CREATE TYPE place AS (lat numeric, lon numeric);
SELECT grain($$SELECT ROW(g * 0.37, g * 0.11)::place AS coordinates, 'Lake ' || word(g) AS name
               FROM generate_series(1, 200) g$$);

-- A join column that is unique by luck is not the grain.
CREATE TABLE paid AS SELECT g AS payment_id, g * 7 % 500 + 1 AS rental_id, g % 9 AS amount FROM generate_series(1, 500) g;
CREATE TABLE rentals AS SELECT g AS rental_id, g * g % 97 AS inventory_id, date '2019-01-01' + g % 41 AS rented_on
FROM generate_series(1, 500) g;
SELECT grain('SELECT * FROM paid JOIN rentals USING (rental_id)');
-- A key keeps the columns that it determines before a join multiplies the rows. Its dependencies
-- start at a step that has those columns.
CREATE TABLE inventory AS SELECT g AS inventory_id, g % 30 AS film_id FROM generate_series(0, 96) g;
CREATE TABLE genres AS SELECT g AS film_id, 'c' || g % 5 AS genre FROM generate_series(0, 29) g UNION ALL SELECT 1, 'extra';
SELECT key, columns, subquery FROM infine_entities('SELECT payment_id, amount, r.rental_id, rented_on, i.film_id, genre
FROM paid p JOIN rentals r ON r.rental_id = p.rental_id JOIN inventory i USING (inventory_id)
LEFT JOIN genres g ON g.film_id = i.film_id');

-- max_error does not replace an exact grain by one that is nearly unique by chance.
CREATE TABLE reports AS SELECT date '2020-03-01' + d AS day, s AS site, word(s) AS name, pick(s * 100 + d, 500) AS x
FROM generate_series(1, 40) s, generate_series(1, 12) d;
SELECT grain('reports') AS exact, grain('reports', 0.1) AS tolerant;
CREATE TABLE orders AS SELECT g, date '2024-01-01' + pick(g || 'd', 200) AS day, pick(g || 'c', 60) AS customer_id
FROM generate_series(1001, 1600) g;
SELECT id, grain(format('SELECT %s AS order_id, day, customer_id FROM orders', id), 0.1)
FROM unnest(ARRAY['g::text', 'lpad(g::text, 8)', '''SO-'' || g', 'md5(g::text)::uuid', 'g * 7919 % 100003', 'g || ''.0''']) id;

-- NULL and placeholders form no group, so the rows that have them are no evidence.
SELECT missing, (SELECT count(*) FROM infine_entities(format(
    'SELECT g AS id, CASE WHEN g <= 100 THEN %L ELSE word(g) END AS voucher, g <= 100 AS is_plain
     FROM generate_series(1, 200) g', missing))) AS entities
FROM unnest(ARRAY[NULL, 'N/A', 'Spring']) missing;

-- An identifier with a few repeats is named, and the measure beside it does not take its place.
CREATE TABLE prices AS SELECT g AS id, (g * 1.37)::numeric(8, 2) AS price FROM generate_series(1, 300) g
UNION ALL VALUES (5, 999.5), (6, 998.5);
SELECT grain('prices') AS exact, grain('prices', 0.01) AS tolerant;
SELECT * FROM infine_watch('prices', 'prices');
SELECT infine_forget('prices');
SELECT substring(infine_report('prices') FROM 'class="lead">([^<]*)');

-- Blank rows and header rows are named.
CREATE TABLE shops AS SELECT g::text AS id, (g % 30)::text AS shop, word(g % 30) AS name FROM generate_series(1, 300) g;
CREATE VIEW with_blanks AS TABLE shops UNION ALL VALUES (NULL, NULL, NULL), (NULL, NULL, NULL), ('', ' ', '');
CREATE VIEW with_headers AS TABLE shops UNION ALL SELECT 'ID', 'Shop', 'Name' FROM generate_series(1, 12);
SELECT key, columns FROM infine_entities('with_blanks');
SELECT key, columns FROM infine_entities('with_headers');
SELECT grain($$TABLE shops UNION ALL VALUES ('id', 'shop', 'name')$$);
SELECT * FROM infine_watch('with_blanks', 'with_blanks');
SELECT infine_forget('with_blanks');
SELECT infine_normalize('with_headers') IS NOT NULL AS is_written;
SELECT regexp_matches(infine_report('with_blanks'), 'Apart from[^.]*|Note: [^<]*', 'g');

-- Values that differ only by blanks or letter case are named, and make no entity of their own.
CREATE TABLE sales AS SELECT g AS id, c AS customer_id, word(c) AS customer, 40000 + pick(c || 'z', 15) AS zip
FROM generate_series(1, 600) g, pick(g, 60) c;
CREATE VIEW padded AS SELECT id, customer_id, customer || repeat(' ', (id % 29 = 0)::int) AS customer, zip FROM sales;
CREATE VIEW capitals AS SELECT id, customer_id, CASE WHEN id > 400 THEN upper(customer) ELSE customer END AS customer, zip FROM sales;
SELECT key, columns FROM infine_entities('padded');
SELECT key, columns FROM infine_entities('padded', max_error => 0.1);
SELECT key, columns FROM infine_entities('capitals', max_error => 0.1);

-- If NULLs are distinct, an entity may have more rows than the one that refers to it. The report
-- still draws both.
CREATE TABLE visits AS SELECT g AS id, g % 100 AS customer_id, word(g % 100) AS name,
    CASE WHEN g % 100 < 60 THEN g % 100 % 10 END AS club_id, CASE WHEN g % 100 < 60 THEN word(g % 100 % 10) END AS club
FROM generate_series(1, 1000) g;
SELECT key, rows FROM infine_entities('visits', nulls => 'distinct');
SELECT regexp_matches(infine_report('visits', nulls => 'distinct'), '>(key: [a-z_]*)', 'g');

-- One wrong name does not make the names the key of their own numbers.
SELECT key, columns FROM infine_entities($$
    SELECT i AS id, 10000 + i % 30 * 7 AS zip,
           CASE i WHEN 1 THEN 'Wrong' ELSE translate(left(md5((i % 30)::text), 7), '0123456789', 'ghijklmnop') END AS city
    FROM generate_series(1, 300) i$$);

SET client_min_messages = warning;
DROP SCHEMA keyed CASCADE;
