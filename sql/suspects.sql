-- infine_suspects.
\pset format unaligned
CREATE SCHEMA doubt;
SET search_path = doubt, public;
CREATE TABLE visits AS
SELECT i AS line, 100 + i % 20 AS site, 'Hall of ' || md5((i % 20)::text)::char(8) AS name,
       date '2020-01-01' + i % 20 * 31 AS opened, (i % 20 * 1.25)::numeric(5, 2) AS fee,
       ARRAY[i % 20, 7] AS gates, i * 37 % 101 AS guests
FROM generate_series(1, 400) i;
SELECT count(*) FROM infine_suspects('visits', min_confidence => 0.2);

-- Values keep their types, a gap is filled, and a wrong key does not condemn the rest of its row.
UPDATE visits SET name = name || 'x' WHERE line = 1;
UPDATE visits SET opened = '1999-12-31' WHERE line = 2;
UPDATE visits SET fee = NULL WHERE line = 3;
UPDATE visits SET gates = '{1,2,3}' WHERE line = 4;
UPDATE visits SET site = 119 WHERE line = 5;
\set shown 'row_key, column_name, value, suggestion, reason, source, source_key, affected_rows'
SELECT :shown FROM infine_suspects('visits') ORDER BY 1;
-- Without a grain, a row is given whole. A computed column has no source.
SELECT row_key, value, source FROM infine_suspects('SELECT site, upper(name) AS sign, fee FROM visits')
WHERE column_name = 'sign';

-- The manual's statement mends them all.
CREATE TABLE review AS SELECT * FROM infine_suspects('visits');
UPDATE visits v SET (site, name, opened, fee, gates) = (
    SELECT site, name, opened, fee, gates FROM jsonb_populate_record(v, mends))
FROM (SELECT row_key, jsonb_object_agg(column_name, suggestion) AS mends
      FROM review WHERE suggestion IS NOT NULL GROUP BY row_key) r
WHERE to_jsonb(v) @> r.row_key;
SELECT count(*) FROM infine_suspects('visits', min_confidence => 0.2);

-- A tie is no suspect.
INSERT INTO visits VALUES (401, 500, 'Annex', '2001-01-01', 90, '{}', 0),
                          (402, 500, 'Lodge', '2001-01-01', 90, '{}', 1);
SELECT count(*) FROM infine_suspects('visits', min_confidence => 0) WHERE reason ~ 'with this site';

-- One wrong cell of a dimension comes once, though its repeats outnumber the truth.
CREATE TABLE customers (id int PRIMARY KEY, secret int, zip int, city text);
INSERT INTO customers SELECT i, i, 1000 + i % 30, 'Town of ' || md5((i % 30)::text)::char(6)
FROM generate_series(1, 150) i;
UPDATE customers SET city = 'Nowhere' WHERE id = 7;
CREATE TABLE orders AS SELECT i AS order_id, CASE WHEN i > 300 THEN 7 ELSE 1 + i % 150 END AS id
FROM generate_series(1, 400) i;
\set query 'SELECT order_id, zip, city FROM orders JOIN customers USING (id)'
SELECT :shown FROM infine_suspects(:'query');

-- A key that the caller may not read is not shown, nor do hidden rows vote.
CREATE ROLE regress_infine_steward;
GRANT USAGE ON SCHEMA doubt TO regress_infine_steward;
GRANT SELECT (zip, city) ON customers TO regress_infine_steward;
CREATE VIEW closed AS :query;
GRANT SELECT ON closed TO regress_infine_steward;
SET ROLE regress_infine_steward;
SELECT row_key, value, source, source_key FROM infine_suspects('SELECT zip, city FROM customers');
SELECT count(*) FILTER (WHERE source <> 'closed' OR source_key IS NOT NULL) FROM infine_suspects('closed');
RESET ROLE;
ALTER TABLE customers ENABLE ROW LEVEL SECURITY;
CREATE POLICY some_rows ON customers USING (id <> 7);
SET ROLE regress_infine_steward;
SELECT count(*) FROM infine_suspects('SELECT zip, city FROM customers');
RESET ROLE;

SELECT count(*) FROM infine_suspects('SELECT * FROM visits WHERE false');
SELECT count(*) FROM infine_suspects('SELECT FROM visits');
SELECT * FROM infine_suspects('visits', min_confidence => 90);
SELECT * FROM infine_suspects('visits', min_confidence => 'NaN');
SET client_min_messages = warning;
DROP SCHEMA doubt CASCADE;
DROP ROLE regress_infine_steward;
