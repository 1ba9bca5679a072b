-- Two values are equal when GROUP BY says so, and as text where it cannot say.
SET client_min_messages = warning;
CREATE SCHEMA types;
SET search_path = types, public;
\pset tuples_only on
\pset format unaligned

\set ECHO none
\i test/regress/values.sql
\set ECHO all

-- The helper can fail, either way.
SELECT compares('integer', '1|2', '3'), compares('integer', '1', '1');

-- Integers and their like
SELECT compares('smallint', '0', '1', '-1', '32767', '-32768');
SELECT compares('integer', '0', '1', '-1', '65536', '2147483647', '-2147483648');
SELECT compares('bigint', '0', '-1', '4294967295', '9223372036854775807', '-9223372036854775808');
SELECT compares('boolean', 't', 'f');
SELECT compares('"char"', '', 'a', 'A');
SELECT compares('regclass', 'pg_class|pg_catalog.pg_class', 'pg_type');
SELECT compares('date', '2000-01-01', '1999-12-31', 'infinity', '-infinity');
SELECT compares('time', '00:00', '24:00', '00:00:00.000001');
SELECT compares('timestamptz', '2020-01-01 12:00+00|2020-01-01 13:00+01', '2020-01-01 12:00+01');
CREATE TYPE mood AS ENUM ('sad', 'glad');
SELECT compares('mood', 'sad', 'glad');

-- Floats have one zero and one NaN.
SELECT compares('real', '0|-0', 'NaN|-NaN', 'Infinity', '-Infinity', '1', '1.0000001');
SELECT compares('double precision', '0|-0', 'NaN|-NaN', 'Infinity', '1', '1.0000000000000002');

-- A numeric's scale does not count, even where it changes the stored form.
SELECT compares('numeric', '0|0.00|-0', '1|1.0|1.00|1.' || repeat('0', 70), '-1', '10000', '0.0001',
                '1.5|1.50', '-1.5|-1.5' || repeat('0', 70), '15000', 'NaN', 'Infinity', '-Infinity');
SELECT compares('numeric', '9999999999999999', '1e16|10000000000000000.0', '1e252', '1e256',
                '1e-256', '1e-260', '-1e256', '1e1000',
                '1234567890.1234567891|1234567890.1234567891' || repeat('0', 70),
                '-1234567890.1234567891', '12345678901234.567891');

-- Strings, on both sides of the length that fits a word
SELECT compares('text', '', ' ', 'a', 'a ', 'A', 'abcdefg', 'abcdefgh', 'abcdefgi', 'abcxefg');
SELECT compares('varchar', 'a', 'a ');
SELECT compares('bpchar', '| |          ', 'a|a |a                    ', ' a', 'abcdefgh|abcdefgh ');
SELECT compares('name', '', 'a', repeat('n', 63) || '|' || repeat('n', 64));
SELECT compares('bytea', '\x', '\x00', '\x0000', '\x00000000000000', '\x0000000000000000');
SELECT compares('uuid', '00000000-0000-0000-0000-00000000000a|0000000000000000000000000000000A',
                'a0000000-0000-0000-0000-000000000000');

-- Strings that are equal although their bytes differ
CREATE EXTENSION IF NOT EXISTS citext;
SELECT compares('citext', 'a|A', 'b');

-- A value is the same whether it is inline, compressed or out of line.
CREATE TABLE stored (class integer, t text, j jsonb);
CREATE VIEW long_values AS
SELECT class, t, to_jsonb(t) FROM generate_series(1, 2) class, concat(repeat('x', 3000), class) t;
INSERT INTO stored TABLE long_values;
ALTER TABLE stored ALTER t SET STORAGE EXTERNAL, ALTER j SET STORAGE EXTERNAL;
INSERT INTO stored TABLE long_values;
ALTER TABLE stored ALTER t SET STORAGE PLAIN, ALTER j SET STORAGE PLAIN;
INSERT INTO stored TABLE long_values;
SELECT classes_hold('SELECT class, t FROM stored'), classes_hold('SELECT class, j FROM stored');

-- Domains compare as their base type.
CREATE DOMAIN amount AS numeric;
CREATE DOMAIN delay AS interval;
CREATE DOMAIN document AS json;
SELECT compares('amount', '1|1.0', '2'), compares('delay', '1 day|24 hours', '1 hour'),
       compares('document', '[1]', '[ 1]');

-- Types with a hash function of their own
SELECT compares('interval', '1 day|24 hours', '1 month|30 days', '0');
SELECT compares('timetz', '12:00+00', '13:00+01');
SELECT compares('jsonb', '{"a": 1, "b": 2}|{"b":2,"a":1.0}', '[1]', '1');
SELECT compares('numeric[]', '{1,2}|{1.0,2.00}', '{2,1}', '[0:1]={1,2}', '{}', '{NULL}');
SELECT compares('int4range', '[1,3)|[1,2]', 'empty|[5,5)', '[1,)');
SELECT compares('xid', '1', '2');
CREATE TYPE pair AS (n numeric, t text);
SELECT compares('pair', '(1,a)|(1.0,a)', '(1,b)', '(,)');

-- Values with the same hash still differ.
SELECT hash_array('{1}'::bigint[]) = hash_array('{4294967296}'::bigint[]),
       compares('bigint[]', '{1}', '{4294967296}');

-- Types that can only be sorted
SELECT compares('varbit', '', '0', '00', '1');
SELECT compares('tsvector', 'a b|b a', 'a');
CREATE TYPE flagged AS (n numeric, flags varbit);
SELECT compares('flagged', '(1,01)|(1.0,01)', '(1,10)');

-- Types without equality
SELECT compares('json', '{"a":1}', '{"a": 1}', '1', '1.0');
SELECT compares('xml', '<a/>', '<a></a>', 'a', '<?xml version="1.0"?><a/>');
SELECT compares('point', '(1,2)|( 1.0, 2 )', '(2,1)');
SELECT compares('box', '(0,0),(1,4)', '(0,0),(2,2)');
SELECT compares('json[]', '{1}', '{1.0}');
CREATE TYPE annotated AS (n numeric, note json);
SELECT compares('annotated', '(1,2)', '(1.0,2)');

-- An anonymous record has an equality if its fields do, and its fields may vary between rows.
SELECT classes_hold($$ SELECT class, ROW(n, ROW(n)) FROM (VALUES (1, 1.0), (1, 1.00), (2, 2)) v (class, n) $$);
SELECT classes_hold($$ SELECT class, ARRAY[ROW(n)] FROM (VALUES (1, 1.0), (1, 1.00), (2, 2)) v (class, n) $$);
SELECT classes_hold($$ SELECT class, ROW(ROW(j::json)) FROM (VALUES (1, '1'), (1, '1'), (2, '1.0')) v (class, j) $$);
SELECT classes_hold($$
    SELECT n % 3 AS class,
           CASE n % 3 WHEN 0 THEN ROW(1) WHEN 1 THEN ROW('a'::text) ELSE ROW('1'::json) END
    FROM generate_series(1, 6) n $$);

-- A type's own default equality wins over that of the type it is stored as.
CREATE TYPE caseless;
CREATE FUNCTION caseless_in(cstring) RETURNS caseless
    LANGUAGE internal IMMUTABLE STRICT AS 'textin';
CREATE FUNCTION caseless_out(caseless) RETURNS cstring
    LANGUAGE internal IMMUTABLE STRICT AS 'textout';
CREATE TYPE caseless (INPUT = caseless_in, OUTPUT = caseless_out, LIKE = text);
CREATE CAST (caseless AS text) WITHOUT FUNCTION AS IMPLICIT;
SELECT compares('caseless', 'a', 'A');
CREATE FUNCTION caseless_eq(caseless, caseless) RETURNS boolean RETURN lower($1) = lower($2);
CREATE FUNCTION caseless_cmp(caseless, caseless) RETURNS integer
    RETURN bttextcmp(lower($1), lower($2));
CREATE OPERATOR = (LEFTARG = caseless, RIGHTARG = caseless, FUNCTION = caseless_eq);
CREATE FUNCTION caseless_lt(caseless, caseless) RETURNS boolean RETURN caseless_cmp($1, $2) < 0;
CREATE OPERATOR < (LEFTARG = caseless, RIGHTARG = caseless, FUNCTION = caseless_lt);
CREATE OPERATOR CLASS caseless_ops DEFAULT FOR TYPE caseless USING btree
    AS OPERATOR 1 <, OPERATOR 3 =, FUNCTION 1 caseless_cmp(caseless, caseless);
SELECT compares('caseless', 'a|A', 'b|B', 'c');

-- A type's own cast to text is not its text.
CREATE FUNCTION summary(annotated) RETURNS text RETURN 'the same';
CREATE CAST (annotated AS text) WITH FUNCTION summary;
SELECT compares('annotated', '(1,1)', '(1,2)', '(,)');

-- Conflicting collations leave a column without one.
CREATE VIEW conflicting AS
SELECT class, class::text COLLATE "C" AS head, 'x' COLLATE "POSIX" AS tail
FROM generate_series(1, 5) class, generate_series(1, 2);
SELECT classes_hold_in_sql('SELECT head || tail AS value, class FROM conflicting', 5);

-- A join matches values as its operator does.
SELECT joins('smallint', 'bigint', '{-1, -2, 3}', '{-1, -2, 3}');
SELECT joins('integer', 'bigint', '{-1, 2, 3}', '{-1, 2, 3}');
SELECT joins('varchar', 'text', '{a, "a ", abcdefghi}', '{a, "a ", abcdefghi}');
SELECT joins('integer', 'oid', '{-1, -2, 3}', '{-1, -2, 3}');
SELECT joins('integer', 'numeric', '{-1, 2, 3}', '{-1.0, 2.00, 3}');
SELECT joins('real', 'double precision', '{0, NaN, 0.5}', '{-0, NaN, 0.5}');
SELECT joins('name', 'text', '{a, abcdefghi, ""}', '{a, abcdefghi, ""}');
SELECT joins('varchar', 'bpchar', '{"a ", "b ", c}', '{a, "b  ", "c "}');
SELECT joins('date', 'timestamp', '{2020-01-01, 2020-01-02, 2020-01-03}',
             '{2020-01-01, 2020-01-02, 2020-01-03}');
SELECT joins('interval', 'interval', '{1 day, 2 days, 0}', '{24 hours, 48 hours, 0}');

-- IS NOT DISTINCT FROM also matches NULL with NULL, and with nothing else.
CREATE TABLE l (class, value) AS VALUES (1, 0), (2, NULL), (3, 1), (4, 2);
CREATE TABLE r AS TABLE l;
SELECT type, comparison, classes_hold(format($$
    SELECT l.class, r.class FROM l
    LEFT JOIN (SELECT class, value::%s FROM r WHERE class < 4) r ON l.value %s r.value $$, type, comparison))
FROM unnest('{integer, bigint, numeric}'::text[]) type, unnest('{=, IS NOT DISTINCT FROM}'::text[]) comparison
ORDER BY 1, 2;

DROP SCHEMA types CASCADE;
