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

DROP SCHEMA icu CASCADE;
