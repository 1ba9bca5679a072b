-- The column aliases of XMLTABLE, which PostgreSQL leaves out when it prints a query.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE TABLE xs (x, y) AS VALUES (1, 1), (1, 2), (2, 3);
CREATE FUNCTION pg_temp.step_rows(query text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    step text;
BEGIN
    FOR step IN SELECT DISTINCT subquery FROM infine_discover(query) LOOP
        RETURN QUERY EXECUTE format(
            'SELECT string_agg(r::text, '' '' ORDER BY r) FROM (SELECT * FROM %s) r', step);
    END LOOP;
END $$;

-- The aliases swap two names.
SELECT pg_temp.answer(query), pg_temp.step_rows(query) FROM (VALUES ($$
    SELECT * FROM (SELECT y, a FROM xs, XMLTABLE('/r' PASSING xmlelement(name r, x)
                   COLUMNS a int PATH '.', b int PATH '7') t (b, a)) s $$)) v (query);

-- The alias is a new name.
SELECT pg_temp.answer(query), pg_temp.step_rows(query) FROM (VALUES ($$
    SELECT * FROM (SELECT y, p FROM xs, XMLTABLE('/r' PASSING xmlelement(name r, x)
                   COLUMNS e int PATH '.') t (p)) s $$)) v (query);

-- In a stored view
CREATE VIEW swapped AS SELECT y, a FROM xs, XMLTABLE('/r' PASSING xmlelement(name r, x)
    COLUMNS a int PATH '.', b int PATH '7') t (b, a);
SELECT pg_temp.answer('swapped'), pg_temp.step_rows('swapped');

DROP VIEW swapped;
DROP TABLE xs;
