-- Names and queries as people type them. Each form must mean what the clean one does.
\pset tuples_only on
\pset format unaligned
SET client_min_messages = warning;
CREATE SCHEMA "Typed";
SET search_path = "Typed", public;
CREATE TABLE patients (id, town) AS VALUES (1, 'Ashby'), (2, 'Ashby'), (3, 'Brook'), (4, 'Cole');
CREATE TABLE admissions (stay, id, ward) AS VALUES (1, 1, 'A'), (2, 1, 'B'), (3, 2, 'A'), (4, 3, 'C');
CREATE VIEW stays AS SELECT id, stay, ward, town AS home FROM patients p JOIN admissions a USING (id);

-- Which columns a rule comes to. Every column is constant but the last, and all values differ.
CREATE TABLE odd (a, b, "a, b", "{b}", "{c}", "{", ward, "Ward", "x.y", "say ""hi""", "pad ", z) AS
SELECT 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, generate_series(1, 2);
CREATE FUNCTION left_side(query text, lhs text, rhs text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN (SELECT lhs_values FROM infine_violations(query, lhs, rhs) LIMIT 1);
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;
SELECT lhs, left_side('odd', lhs, 'z')
FROM unnest(ARRAY['a', ' A ', '"a"', '{a,b}', ' { A , "b" } ', '[0:1]={a,b}', '{}', 'b,a', '(a, b)',
                  'a, b', '"a, b"', '"a, b", a', '{"a, b"}', 'A, B', '{b}', '"{b}"', '{c}', '{',
                  'ward', 'Ward', '"Ward"', 'WARD', 'x.y', 'odd."x.y"', '"say ""hi"""', 'pad',
                  'ODD.a', 'typed.odd.a', 'patients.a', '', 'a,', '{a', '{a,NULL}']) lhs;
SELECT lhs_values FROM infine_violations('odd', ARRAY['A', '{b}'], '{Z}') LIMIT 1;
SELECT rhs, (SELECT holds FROM infine_check('odd', '{}', rhs)) FROM unnest(ARRAY['{z}', ' "Z"', '{c}']) rhs;
SELECT * FROM infine_check('odd', 'a', '{b,z}');
SELECT * FROM infine_check('odd', 'a', '{}');
SELECT * FROM infine_check('admissions', 'stay, wards', 'id');

-- A qualifier must be something that the column comes from.
SELECT lhs, left_side('WITH w AS (TABLE stays) SELECT * FROM (TABLE w) s', lhs, 'stay')
FROM unnest(ARRAY['admissions.ward', 'a.ward', 'stays.ward', 'w.ward', 's.ward', '"Typed".admissions.ward',
                  'patients.town', 'patients.id', 'admissions.id', 'patients.ward', 'public.admissions.ward']) lhs;
SELECT lhs, left_side('SELECT * FROM patients p LEFT JOIN admissions a USING (id)', lhs, 'stay')
FROM unnest(ARRAY['p.id', 'a.id']) lhs;
SELECT lhs, left_side('SELECT * FROM patients p, patients q, admissions a', lhs, 'stay')
FROM unnest(ARRAY['P.ID', 'admissions.id', 'patients.id', 'ID']) lhs;
SELECT left_side('SELECT ward, id, count(*) FROM admissions GROUP BY 1, 2', 'admissions.ward', 'id');
SELECT left_side('SELECT w, id FROM (SELECT) s, admissions, LATERAL (SELECT ward AS w) l', 'admissions.ward', 'id');

SELECT holds FROM infine_check('VALUES (NULL, 1), (NULL, 2)', 'column1', 'column2', ' DISTINCT ')
UNION ALL SELECT holds FROM infine_check('VALUES (NULL, 1), (NULL, 2)', 'column1', 'column2', 'Equal');
SELECT infine_diagram('patients', ' DOT') = infine_diagram('patients', 'dot');

-- Which relation a text comes to. Each has a column of its own.
CREATE TABLE "MixedCase" AS SELECT 1 AS mixed;
CREATE TABLE "Order Details" AS SELECT 1 AS details;
CREATE TABLE "order" AS SELECT 1 AS keyword;
CREATE TABLE "Release Notes" AS SELECT 1 AS notes;
CREATE TABLE "v1.2" AS SELECT 1 AS dotted;
CREATE TABLE "Twin" AS SELECT 1 AS first_twin;
CREATE TABLE "TWin" AS SELECT 1 AS second_twin;
CREATE TABLE "Patients" AS SELECT 1 AS capital;
CREATE FUNCTION constants(query text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN ARRAY(SELECT rhs FROM infine_discover(query, max_lhs => 0));
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;
SELECT query, constants(query)
FROM unnest(ARRAY['MixedCase', 'mixedcase', 'Typed.MixedCase', 'Order Details', ' order details; ',
                  '"Typed".Order Details', 'order', 'Release Notes', 'v1.2', 'Twin', 'TWin', 'twin',
                  'Patients', 'user', 'No Such', 'nowhere.order', 'patients; DROP TABLE patients',
                  'patients FOR UPDATE', 'missing m JOIN patients USING (id)']) query;
SELECT * FROM infine_discover('twin');
SELECT * FROM infine_discover('patients WHERE age > 1');
CREATE ROLE regress_infine_typist;
GRANT USAGE ON SCHEMA "Typed" TO regress_infine_typist;
SET ROLE regress_infine_typist;
SELECT constants('Order Details'), constants('patients WHERE id = 1');
RESET ROLE;

-- Revoking the text[] form closes the text form too.
BEGIN;
REVOKE EXECUTE ON FUNCTION infine_check(text, text[], text, text) FROM PUBLIC;
SET ROLE regress_infine_typist;
SELECT holds FROM infine_check('SELECT 1 AS a', '{}', 'a');
ROLLBACK;

-- Unusual spaces stay in literals and quoted names.
SELECT query, replace(constants(replace(query, '~', U&'\00A0')), U&'\00A0', '~')
FROM unnest(ARRAY['Order~Details', '~"order"~', 'SELECT~*~FROM~"order"', 'patients~WHERE id~=~1',
                  $$SELECT 1 AS "a~b",~2 AS c$$, $$SELECT~a~FROM (SELECT 1 a) s WHERE~nothing~>~1$$]) query;
SELECT holds FROM infine_check(replace($q$SELECT~v /* it's /* " */ */ FROM -- it's
    (VALUES~('~'),~($$~$$),~($a$~$a$),~(right(E'\'~', 1)),~(right('''~', 1)),~(U&'\00A0'))~t~(v)$q$,
    '~', U&'\00A0'), '{}', 'v');
SELECT constants(U&'SELECT\20031\202FAS\3000a\200B');

-- Each step's text gives that step's rows.
SELECT count(*), bool_and(rows = (SELECT rows FROM infine_explain(subquery) WHERE step = 1))
FROM unnest(ARRAY['stays', 'SELECT DISTINCT length(town) FROM patients WHERE id > 1',
                  'SELECT * FROM patients p FULL JOIN (SELECT * FROM admissions WHERE stay > 1) a ON a.id = p.id',
                  'SELECT * FROM ONLY patients p WHERE EXISTS (SELECT FROM admissions WHERE id = p.id)',
                  'SELECT * FROM "order", generate_series(1, 3), (VALUES (1), (2)) v',
                  'SELECT ward, count(*) FROM admissions GROUP BY 1']) query,
     infine_explain(query);

-- What would otherwise go unnoticed
RESET client_min_messages;
SELECT count(*) FROM infine_violations('SELECT n, n / 2 AS half FROM generate_series(0, 201) n', 'half', 'n');
SELECT count(*) FROM infine_violations('SELECT n, n / 2 AS half FROM generate_series(0, 199) n', 'half', 'n');
SELECT count(*) FROM infine_violations('admissions', 'id', 'ward', max_groups => 0);
SELECT * FROM infine_keys('SELECT id, ward FROM admissions', max_size => 1);
SELECT * FROM infine_keys('admissions', max_size => 1);
SELECT lhs, rhs FROM infine_rank('patients', max_error => 1);
SELECT lhs, rhs FROM infine_rank('patients', max_error => 5);

SET client_min_messages = warning;
DROP SCHEMA "Typed" CASCADE;
DROP ROLE regress_infine_typist;
