-- A condition on the USING column of an inner join goes left, whichever side has the wider type.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE SCHEMA using_conditions;
SET search_path = using_conditions, public;

-- Where a -> b comes from, in the query and in a view of it. It holds without the third row.
CREATE FUNCTION origins(left_type text, right_type text, left_keys text[], right_keys text[], condition text)
RETURNS TABLE (kind text, subquery text, agrees boolean) LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT a, b FROM l JOIN r USING (k) WHERE ' || condition;
BEGIN
    EXECUTE format('CREATE TABLE l AS SELECT k::%s, a, b FROM unnest($1, $2, $3) u (k, a, b)', left_type)
        USING left_keys, '{1, 2, 2}'::int[], '{1, 2, 3}'::int[];
    EXECUTE format('CREATE TABLE r AS SELECT k::%s FROM unnest($1) k', right_type) USING right_keys;
    EXECUTE 'CREATE VIEW v AS ' || query;
    RETURN QUERY SELECT d.kind, d.subquery, pg_temp.agrees(q)
        FROM unnest(ARRAY[query, 'TABLE v']) q LEFT JOIN infine_discover(q) d ON lhs = '{a}';
    DROP TABLE l, r CASCADE;
END $$;

SELECT l, r, o.*
FROM (VALUES ('int', 'bigint', '{1, 2, 3}'::text[]), ('varchar', 'text', '{1, 2, 3}'),
             ('int', 'numeric', '{1, 2, 3}'), ('int', 'float8', '{1, 2, 3}'),
             ('date', 'timestamp', '{2020-01-01, 2020-01-02, 2020-01-03}')) pairs (narrow, wide, keys),
     LATERAL (VALUES (narrow, wide), (wide, narrow)) sides (l, r),
     origins(l, r, keys, keys, format('k < %L', keys[3])) o;

-- The column is the right one's here, and this condition tells it from the equal left one.
SELECT * FROM origins('int', 'numeric', '{1, 2, 3}', '{1, 2, 3.0}', $$ k::text <> '3.0' $$);
SELECT * FROM origins('int', 'float8', '{1, 2, 0}', '{1, 2, -0}', $$ k::text <> '-0' $$);

DROP SCHEMA using_conditions CASCADE;
