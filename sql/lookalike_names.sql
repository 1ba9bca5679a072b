-- Names that look the same as a column's, and quotes from a word processor.
\pset tuples_only on
\pset format unaligned
CREATE SCHEMA alike;
SET search_path = alike, public;
CREATE TABLE people (U&"An\0303o" int, U&"Owner\2019s" int, "it's" int, U&"\00C9t\00E9" int, "Cust Name" int, cust int,
                     U&"\FEFFn" int, U&"no\00A0break" int);
INSERT INTO people VALUES (1, 1, 1, 1, 1, 1, 1, 1), (2, 2, 2, 2, 2, 2, 2, 2);

-- In a rule, they match.
SELECT bool_and(holds), count(*)
FROM unnest(ARRAY[U&'A\00F1o', U&'people.a\00F1o', 'Owner''s', U&'it\2019s', U&'E\0301te\0301', U&'\201CCust Name\201D',
                  U&'\201ECust Name\201C, cust']) name,
     infine_check('people', name);
CREATE VIEW U&"Nin\0303o\2019s" AS SELECT cust FROM people;
SELECT * FROM infine_keys(U&'Ni\00F1o''s');
-- An exact name wins, and an accent still counts.
\set twins 'SELECT 1 AS U&"\\00F1", cust AS U&"n\\0303" FROM people'
SELECT (SELECT holds FROM infine_check(:'twins', U&'\00F1')), (SELECT holds FROM infine_check(:'twins', U&'n\0303'));
SELECT holds FROM infine_check('SELECT cust AS "año" FROM people', 'ano');

-- An empty rhs
SELECT holds FROM infine_check('people WHERE true', 'cust', '{}');
SELECT holds FROM infine_check('SELECT cust FROM people', 'cust', '');
SELECT holds FROM infine_check('SELECT cust FROM people', '', 'cust');

-- In a query, the error names the cause.
CREATE FUNCTION advice(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    hint text;
BEGIN
    PERFORM infine_keys(query);
    RETURN 'no error';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
    RETURN concat_ws(' | ', SQLSTATE, detail, hint);
END $$;
SELECT advice(query)
FROM unnest(ARRAY['SELECT “Cust Name” FROM people', 'SELECT p.“cust” FROM people p', 'SELECT * FROM “people”',
                  'SELECT * FROM people WHERE cust::text = ‘a b c’', 'people WHERE cust::text = ‘a’']) query;
SELECT advice(query)
FROM unnest(ARRAY['SELECT n FROM people', 'SELECT p.N FROM alike.people p', 'people JOIN (SELECT 1 AS n) s USING (n)',
                  U&'SELECT "A\00F1o" FROM people', 'SELECT "Owner''s" FROM people', 'SELECT it’s FROM people',
                  'SELECT "no break" FROM people']) query;
SELECT advice('SELECT U&"\FEFFn", U&"An\0303o", U&"Owner\2019s" FROM people');
-- Here they are not the cause.
SELECT advice(query)
FROM unnest(ARRAY['SELECT ''“a”'', nothing FROM people', 'SELECT 1 AS owner’s, FROM people', 'SELECT 1, /* “a” */ FROM people',
                  'SELECT 1 AS “a”, nothing FROM people', 'SELECT "CUST" FROM people']) query;

SET client_min_messages = warning;
DROP SCHEMA alike CASCADE;
