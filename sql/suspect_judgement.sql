-- What infine_suspects takes for an error, and what it leaves alone. No confidence is printed, so
-- that the weights can be fitted again.
\pset format unaligned
CREATE SCHEMA judged;
SET search_path = judged, public;
CREATE FUNCTION h(anyelement, n int) RETURNS int LANGUAGE sql
  AS $$ SELECT (('x' || left(md5($1::text), 7))::bit(28)::int) % n $$;
CREATE FUNCTION word(anyelement) RETURNS text LANGUAGE sql
  AS $$ SELECT initcap(translate(left(md5($1::text), 7 + h($1, 4)), '0123456789', 'ghiklmnoru')) $$;

-- Slips in one column condemn no other column, through the rows whose comment is NULL.
CREATE TABLE orders AS
SELECT o AS order_no, l AS line_no,
       CASE WHEN o > 40 THEN NULL WHEN o <= 12 THEN 'Note ' || word(o % 4) ELSE 'Note ' || word(o) END AS comment,
       CASE WHEN o = 1 OR o % 28 = 0 THEN 'SHIPPED' WHEN o BETWEEN 30 AND 40 THEN 'Cancelled' ELSE 'Shipped' END AS status
FROM generate_series(1, 200) o, generate_series(1, 5 + h(o, 8)) l;
SELECT count(*) FROM infine_suspects('orders') WHERE value <> '"SHIPPED"';

-- A filler in the key forms no group, so it is the suspect and no city is.
CREATE TABLE addresses AS
SELECT i AS id, CASE WHEN i <= 40 THEN '00000' ELSE (10000 + z)::text END AS zip, word(z / 10) AS city
FROM generate_series(1, 3000) i, LATERAL (SELECT CASE WHEN i <= 3 THEN 7 ELSE i * 37 % 900 END AS z) z;
SELECT count(*) FROM infine_suspects('addresses') WHERE value <> '"00000"';

-- Two towns may share a name or a population, and a minority outvotes nobody.
CREATE TABLE people AS
SELECT i AS person_id, CASE WHEN i % 50 = 1 THEN 'Springfield' ELSE word(i % 50) END AS birth_city,
       CASE WHEN i = 1 THEN 'Vermont' ELSE word('s' || i % 50 % 20) END AS birth_state
FROM generate_series(1, 200) i;
CREATE TABLE towns AS
SELECT word(CASE t WHEN 100 THEN 99 ELSE t END) AS town, y AS year, CASE WHEN t <= 2 THEN 5000 ELSE 5000 + t * 977 END AS population,
       round(h('l' || t, 9000) / 100.0, 2) AS latitude, round(h('o' || t, 9000) / 100.0, 2) AS longitude
FROM generate_series(1, 100) t, generate_series(2001, CASE t WHEN 1 THEN 2001 ELSE 2004 END) y;
CREATE TABLE cities AS
SELECT g AS id, 'D' || g % 150 AS district, 'C' || g % 150 % 30 AS country FROM generate_series(1, 900) g
UNION ALL SELECT 900 + g, 'Capital District', 'C' || least(g, 4) FROM generate_series(1, 5) g;
SELECT (SELECT count(*) FROM infine_suspects('people')) AS people,
       (SELECT count(*) FROM infine_suspects('towns')) AS towns,
       (SELECT count(*) FROM infine_suspects('cities', min_confidence => 0) WHERE column_name = 'country' AND confidence > 0.1) AS cities;

-- A tendency is no rule, but a rule may hold for some values only.
CREATE TABLE trips AS
SELECT i AS trip_id, word(i % 60) AS zone, CASE WHEN (i % 60 < 15) <> (h(i, 100) < 5) THEN 'green' ELSE 'yellow' END AS fleet
FROM generate_series(1, 1200) i;
SELECT count(*) FROM infine_suspects('trips', min_confidence => 0.3);
CREATE TABLE census AS
SELECT g AS id, role, CASE role WHEN 'Husband' THEN 'Male' WHEN 'Wife' THEN 'Female' ELSE (ARRAY['Male', 'Female'])[1 + h(g || 's', 2)] END AS sex
FROM generate_series(1, 1100) g, LATERAL (SELECT (ARRAY['Husband', 'Wife', 'Child', 'Single'])[1 + h(g || 'r', 4)] AS role) r;
UPDATE census SET sex = 'Female' WHERE id IN (SELECT id FROM census WHERE role = 'Husband' ORDER BY id LIMIT 4);
SELECT value, suggestion, reason, count(*) FROM infine_suspects('census') GROUP BY 1, 2, 3;
-- Here the chance rises from seed to seed, so the few exceptions near one end are true.
SELECT count(*) FROM infine_suspects($$
    SELECT g AS id, 'Seed ' || chr(65 + g % 8) AS seed,
           CASE WHEN h(g || 'w', 1000) < (ARRAY[0, 0, 10, 40, 120, 400, 600, 800])[1 + g % 8] THEN 'Won' ELSE 'Lost' END AS outcome
    FROM generate_series(1, 2400) g$$);
-- Some established players share a name, so a newcomer with a known name is one more namesake.
SELECT count(*) FROM infine_suspects($$
    SELECT g AS id, 'p' || 1000 + player AS player_id, word(CASE WHEN player < 220 THEN player % 200 WHEN player < 225 THEN player - 100 ELSE player END) AS name
    FROM generate_series(0, 2299) g, LATERAL (SELECT CASE WHEN g < 2200 THEN g % 220 ELSE g - 1980 END AS player) p$$);
-- A remark is optional, and an amount may be large.
SELECT count(*) FROM infine_suspects($$
    SELECT g AS id, g / 2 AS poll_id, CASE WHEN g / 2 % 10 = 0 AND g % 200 <> 1 THEN 'Note ' || word(g / 20 % 9) END AS remark,
           to_char(CASE WHEN g = 7 THEN 1250000 WHEN g = 8 THEN 32700 WHEN g % 3 = 0 THEN 2700 ELSE 1000 + g % 40 * 100 END, 'FM"$"9,999,999') AS amount
    FROM generate_series(0, 1999) g$$);

-- More errors hide none.
CREATE TABLE lines AS
SELECT i AS line, c AS customer_id, name, word('c' || c) AS contact, h('d' || i, 100) AS draw,
       overlay(name PLACING chr(115 + i % 8) FROM 1 + h('at' || i, 7) FOR 1) AS typo
FROM generate_series(1, 2000) i, h(i, 50) c, word(c) name;
SELECT p AS percent, (SELECT count(*) FROM lines WHERE draw < p) AS typos,
       (SELECT count(*) FROM infine_suspects(format(
          'SELECT line, customer_id, contact, CASE WHEN draw < %s THEN typo ELSE name END AS name FROM lines', p))) AS suspects
FROM unnest('{9,13}'::int[]) p;
SELECT wrong, planted, (SELECT count(*) FROM infine_suspects(format(
  'SELECT g id, g %% 30 donor_no, CASE WHEN g <= %s THEN %s ELSE word(g %% 30) END donor FROM generate_series(1, 300) g',
  planted, wrong))) AS found
FROM unnest(ARRAY['word(g + 5000)', 'upper(word(g % 30))', $$word(g % 30) || ' Ltd'$$]) wrong, unnest('{4,5,20}'::int[]) planted;

-- Errors that no repeat shows, even in a column of one value.
CREATE TABLE members AS
SELECT i AS id, CASE i WHEN 1 THEN -999 ELSE 55 + h(i, 50) END AS weight,
       CASE i WHEN 2 THEN '03/04/1990' ELSE to_char(date '1970-01-01' + h('b' || i, 9000), 'YYYY-MM-DD') END AS born,
       CASE i WHEN 3 THEN 'N/A' WHEN 6 THEN word(1) || 'x' ELSE word(i % 12) END AS city,
       CASE i WHEN 4 THEN 'y' WHEN 5 THEN 'N/A' ELSE 'Y' END AS active,
       CASE i WHEN 7 THEN '$12.50' ELSE (h('f' || i, 9000) / 100.0)::numeric(4, 2)::text END AS fee,
       CASE i WHEN 8 THEN date '1900-01-01' ELSE date '2020-01-01' + h('j' || i, 900) END AS joined,
       CASE i WHEN 9 THEN 'O''''Neil' ELSE word('n' || i) END AS name
FROM generate_series(1, 500) i;
SELECT row_key, column_name, value, suggestion, reason FROM infine_suspects('members') ORDER BY 1;
-- 'NA' is a country among countries, and 999 a number among numbers.
SELECT count(*) FROM infine_suspects($$
    SELECT i AS id, chr(65 + i / 26) || chr(65 + i % 26) AS country, i * 3 AS price FROM generate_series(0, 500) i$$);

-- A column's own way of writing numbers is no error, and a suggestion is never another number.
SELECT count(*) FROM infine_suspects($$
    SELECT i AS id, to_char(1000 + i * 37, 'FM9,999,990.00') AS whole, to_char(1000 + i * 37.25, 'FM9,999,990.00') AS cents,
           CASE i WHEN 1 THEN 'Infinity' WHEN 2 THEN 1e20::float8 ELSE i END AS size,
           to_char(time '00:00' + i * interval '7 min 12 s', 'HH24MI') AS clock
    FROM generate_series(0, 299) i$$);
SELECT value, suggestion FROM infine_suspects($$
    SELECT i AS id, coalesce((ARRAY['$.50', '0,125', '(500)', '<5', '1,200', '7.0', '0.30000000000000004%'])[i], (i * 7)::text) AS amount
    FROM generate_series(1, 300) i$$) ORDER BY row_key;

-- Other digits or a sign make another value: a rare year, a second visit's date, a negative balance.
SELECT count(*) FROM infine_suspects($$
    SELECT i AS id, CASE WHEN i <= 60 THEN 1900 + i ELSE 1990 + i % 12 END::text AS year,
           (CASE WHEN i BETWEEN 2 AND 4 THEN -1 ELSE 1 END * (2 + i * 7 % 11))::text AS balance
    FROM generate_series(1, 600) i$$);
SELECT count(*) FROM infine_suspects($$
    SELECT i AS id, i / 2 AS shop_id, word(i / 2) AS shop,
           to_char(date '2020-01-01' + i / 2 * 3 + (i = 20)::int, 'YYYY/MM/DD') AS visit
    FROM generate_series(0, 599) i$$);
-- No vote makes a placeholder or a padded value the right one.
SELECT count(*) FROM infine_suspects($$
    SELECT g AS id, g % 30 AS zip, CASE WHEN g > 30 AND g % 30 = 1 THEN 'N/A' WHEN g > 30 AND g % 30 = 2 THEN word(2) || ' '
                                        ELSE word(g % 30) END AS city
    FROM generate_series(1, 300) g$$, min_confidence => 0) WHERE (row_key->>'id')::int <= 30 AND column_name = 'city' AND reason ~ 'with this';

-- A reason counts the rows that have the key, though a row with a wrong key votes elsewhere.
SELECT row_key, reason FROM infine_suspects($$
    SELECT g AS id, CASE g WHEN 10 THEN 20 ELSE g % 50 END AS shop_id, word(g % 50) AS name, word(g % 50 + 100) AS owner,
           CASE WHEN g IN (60, 70) THEN ' ' ELSE '' END || word(g % 50 + 200) AS street
    FROM generate_series(1, 300) g$$) ORDER BY 1;
SELECT reason FROM infine_suspects($$
    SELECT g AS id, (CASE g WHEN 1 THEN ' ' ELSE '' END || word(g % 5))::char(12) AS city FROM generate_series(1, 300) g$$);

-- Many gaps in a large group are each found.
SELECT count(*) FROM infine_suspects($$
    SELECT i AS id, i % 2 AS plan, CASE WHEN i > 2400 / 12 THEN 'Plan ' || chr(65 + i % 2) END AS plan_name
    FROM generate_series(1, 2400) i$$);

-- The reason names what cannot be seen.
CREATE TABLE gifts AS SELECT g AS id, g % 30 AS donor_no, 'Ms ' || word(g % 30) AS donor FROM generate_series(1, 300) g;
UPDATE gifts SET donor = replace(donor, ' ', CASE id WHEN 1 THEN U&'\00A0' WHEN 2 THEN U&' \200B' ELSE '  ' END) WHERE id <= 3;
UPDATE gifts SET donor = CASE id WHEN 4 THEN donor || ' ' WHEN 5 THEN upper(donor) WHEN 6 THEN 'N/A' ELSE 'Someone Else' END
WHERE id BETWEEN 4 AND 7;
SELECT row_key, reason FROM infine_suspects('gifts') ORDER BY 1;

-- A placeholder in a key is a gap, as NULL is.
SELECT gap, column_name, count(*), count(*) FILTER (WHERE suggestion #>> '{}' = (1 + h((row_key->>'id') || 'c', 60))::text) AS mended
FROM unnest(ARRAY[NULL, 'N/A', '']) gap, infine_suspects(format($$
    SELECT g AS id, CASE WHEN g %% 19 = 0 THEN %L ELSE c::text END AS customer_id, word(c) || ' ' || word(c + 500) AS customer
    FROM generate_series(1, 600) g, LATERAL (SELECT 1 + h(g || 'c', 60) AS c) c$$, gap))
GROUP BY 1, 2 ORDER BY 1;

-- Exceptions that all have one value of another column are no mistakes.
SELECT count(*) FROM infine_suspects($$
    SELECT i AS id, i % 20 AS product_id, CASE WHEN i <= 10 THEN 'Export' ELSE 'Home' END AS market,
           word(i % 20) || CASE WHEN i <= 10 THEN ' International' ELSE '' END AS label
    FROM generate_series(1, 600) i$$) WHERE column_name = 'label' AND reason ~ 'product_id';

SET client_min_messages = warning;
DROP SCHEMA judged CASCADE;
