-- Under a nondeterministic collation, strings are equal although their bytes differ.
SET client_min_messages = warning;
CREATE SCHEMA icu;
SET search_path = icu, public;
\pset tuples_only on
\pset format unaligned
\set ECHO none
\i test/regress/values.sql
\set ECHO all

CREATE COLLATION folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
SELECT type, compares(type || ' COLLATE folded', 'a|A', 'b')
FROM unnest('{text, varchar, char(3), name}'::text[]) type;
SELECT type, compares(type || ' COLLATE folded', '{a}|{A}', '{b}')
FROM unnest('{text[], name[]}'::text[]) type;
SELECT joins('text COLLATE folded', 'text', '{a, b, c}', '{A, B, c}');

-- A suspect's key and value are written as its own row has them.
CREATE TABLE visits (email text COLLATE folded, day int, zip int, city text COLLATE folded, PRIMARY KEY (email, day));
INSERT INTO visits SELECT CASE d WHEN 1 THEN 'User' ELSE 'user' END || u, d, zip, 'City ' || md5(zip::text)::char(6)
FROM generate_series(1, 10) d, generate_series(1, 30) u, mod(u * 7 + d * 3, 20) zip ORDER BY d;
UPDATE visits SET city = upper('City ' || md5('0')::char(6)) WHERE email = 'user2' AND day = 5;
SELECT row_key, value, suggestion, source_key FROM infine_suspects('visits');

DROP SCHEMA icu CASCADE;
