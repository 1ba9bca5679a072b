-- Where equal values may differ, a value that is shown is that of its own row.
SET client_min_messages = warning;
CREATE SCHEMA own;
CREATE EXTENSION citext SCHEMA own;
SET search_path = own, public;
SET IntervalStyle = postgres;
\pset format unaligned
CREATE TYPE pair AS (amount numeric, term interval);
CREATE DOMAIN amount AS numeric NOT NULL;

-- Each pattern writes the number %s in its own way. The first rows have every value in the first way.
-- The wrong cell, its row's key and the rest of its group are in the second.
CREATE FUNCTION shown(type text, first text, second text, query text DEFAULT 'cells')
RETURNS TABLE (row_key jsonb, source_key jsonb, value jsonb, suggestion jsonb, is_own boolean, in_report boolean)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$
        CREATE TABLE cells (k %1$s, day int, zip int, v %1$s, town text, PRIMARY KEY (k, day));
        INSERT INTO cells
        SELECT format(CASE d WHEN 1 THEN %2$L ELSE %3$L END, u)::%1$s, d, zip,
               format(CASE d WHEN 1 THEN %2$L ELSE %3$L END, zip)::%1$s, md5(zip::text)
        FROM generate_series(1, 10) d, generate_series(0, 29) u, mod(u * 7 + d * 3, 20) zip ORDER BY d;
        UPDATE cells SET v = format(%3$L, 0)::%1$s WHERE k = format(%3$L, 0)::%1$s AND day = 5
        $sql$, type, first, second);
    RETURN QUERY
    SELECT s.row_key, s.source_key, s.value, s.suggestion,
           (SELECT count(*) = 1 FROM cells c
            WHERE jsonb_build_object('k', c.k, 'day', c.day)::text = s.source_key::text
              AND s.row_key::text = s.source_key::text AND to_jsonb(c.v)::text = s.value::text),
           strpos(infine_report(query), replace(format('k = &#39;%s&#39;', (
               SELECT k FROM cells WHERE day = 5 AND zip = 15 ORDER BY k LIMIT 1)), '"', '&#34;')) > 0
    FROM infine_suspects(query) s;
    DROP TABLE cells;
END $$;

SELECT type, shown.*
FROM (VALUES ('citext', 'User%s', 'user%s'), ('numeric', '%s.0', '%s.000'), ('amount', '%s', '%s.00'),
             ('interval', '1 mon %s hours', '30 days %s hours'), ('jsonb', '{"a": %s.0}', '{"a": %s.00}'),
             ('bpchar', 'a%s', 'a%s  '), ('char(5)', 'a%s', 'a%s '), ('numeric[]', '{%s}', '{%s.0}'),
             ('citext[]', '{A%s}', '{a%s}'), ('numrange', '[%s,)', '[%s.0,)'),
             ('pair', '(%s,1 mon)', '(%s.0,30 days)')) forms (type, first, second),
     shown(type, first, second);
-- Through a filter, a join, a cut, and a step that is run whole.
SELECT query, shown.*
FROM unnest(ARRAY['cells WHERE day <> 2', 'SELECT c.* FROM generate_series(1, 9) g LEFT JOIN cells c ON g = day',
                  'SELECT * FROM cells ORDER BY day LIMIT 290', 'SELECT DISTINCT * FROM cells']) query,
     shown('numeric', '%s.0', '%s.000', query);

-- A join's two sides may write a key differently. If only the other side's is left, there is no source_key.
CREATE TABLE users (email citext PRIMARY KEY, zip int, city text);
INSERT INTO users SELECT 'User' || i, i % 20, md5((i % 20)::text) FROM generate_series(1, 200) i;
UPDATE users SET city = 'Nowhere' WHERE email = 'user1';
CREATE TABLE logins AS SELECT i AS id, ('user' || 1 + i % 200)::citext AS email FROM generate_series(1, 600) i;
SELECT source_key
FROM unnest(ARRAY['logins JOIN users USING (email)',
                  'SELECT email, zip, city FROM users JOIN logins USING (email) GROUP BY 1, 2, 3',
                  'SELECT email, zip, city FROM logins JOIN users USING (email) GROUP BY 1, 2, 3']) query,
     infine_suspects(query);

-- JSON has no negative zero, but the report does.
CREATE TABLE zeros AS SELECT i AS id, i % 20 AS k, (i % 20)::float8 AS x, md5((i % 20)::text) AS name
FROM generate_series(1, 300) i;
UPDATE zeros SET x = '-0' WHERE id = 1;
SELECT infine_report('zeros') ~ '&#39;-0&#39;' AS has_negative_zero;

-- A suggestion is written as its own group writes it, though more rows elsewhere have an equal value.
CREATE TABLE plans AS
SELECT i AS id, i % 20 AS plan,
       CASE i % 20 WHEN 1 THEN interval '1 mon' WHEN 2 THEN '30 days' WHEN 3 THEN '30 days' ELSE i % 20 * interval '1 hour' END AS term
FROM generate_series(2, 400) i;
UPDATE plans SET term = '5 years' WHERE id IN (21, 22);
SELECT row_key, suggestion, reason FROM infine_suspects('plans') ORDER BY row_key;
SELECT lhs_values, rhs_value, examples FROM infine_violations('plans', 'plan', 'term') WHERE is_majority AND lhs_values = '{"plan": 1}';

-- Long values that are stored apart, an anonymous record, and an array with bounds of its own
CREATE TABLE wide AS
SELECT i AS id, i % 20 AS k, repeat('Ab', 9000)::citext || i % 20 AS long, format('[0:0]={%s}', i % 20)::int[] AS a
FROM generate_series(1, 300) i;
ALTER TABLE wide ALTER long TYPE citext;
UPDATE wide SET long = repeat('aB', 9000) || 5 WHERE id = 1;
UPDATE wide SET a = '{2}' WHERE id = 2;
SELECT row_key, right(value::text, 8) AS value, right(suggestion::text, 12) AS suggestion FROM infine_suspects('wide') ORDER BY 1;
SELECT value, suggestion FROM infine_suspects('SELECT id, k, ROW(x, 1) AS r FROM zeros');

-- No value is read back from its text, in which IST might be Israel's time.
CREATE TABLE spans AS
SELECT i AS id, i % 20 AS k, tstzrange('2024-01-01 00:00+00'::timestamptz + i % 20 * interval '24 hours', NULL) AS r
FROM generate_series(1, 300) i;
UPDATE spans SET r = tstzrange('2020-01-01 00:00+00', NULL) WHERE id = 1;
SET TimeZone = 'Asia/Kolkata';
SET DateStyle = 'SQL, DMY';
SELECT value, suggestion FROM infine_suspects('spans');
SELECT value, suggestion FROM infine_suspects('SELECT id, k, ARRAY[lower(r)] FROM spans');

-- A key finds one row, or is NULL. A primary key covers partitions, but not inheritance children.
CREATE TABLE parent (id int PRIMARY KEY, zip int, city text);
CREATE TABLE child () INHERITS (parent);
INSERT INTO parent SELECT i, i % 20, 'City ' || i % 20 FROM generate_series(1, 200) i;
INSERT INTO child SELECT i, (i + 3) % 20, 'City ' || (i + 3) % 20 FROM generate_series(1, 200) i;
UPDATE child SET city = 'Citty 4' WHERE id = 1;
SELECT row_key, source, source_key FROM infine_suspects('parent');
CREATE TABLE parted (id int PRIMARY KEY, zip int, city text) PARTITION BY RANGE (id);
CREATE TABLE part PARTITION OF parted DEFAULT;
INSERT INTO parted TABLE child;
SELECT row_key, source, source_key FROM infine_suspects('parted');
-- Nor does it cover a row whose check is deferred.
CREATE TABLE deferred (id int PRIMARY KEY INITIALLY DEFERRED, zip int, city text);
INSERT INTO deferred TABLE child;
SELECT source_key FROM infine_suspects('deferred');
BEGIN;
INSERT INTO deferred VALUES (1, 5, 'City 5');
SELECT source_key FROM infine_suspects('deferred');
ROLLBACK;
-- Two rows with a NULL in the grain, and then the same row twice
CREATE TABLE gaps AS SELECT CASE WHEN id > 2 THEN id END AS id, zip, city FROM child;
SELECT row_key FROM infine_suspects('gaps', nulls => 'distinct');
INSERT INTO gaps VALUES (NULL, 4, 'Citty 4');
SELECT row_key, value FROM infine_suspects('gaps');

DROP SCHEMA own CASCADE;
