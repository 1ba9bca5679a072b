-- Checks that the pg_regress files share. They are temporary, so they need no cleaning up.

-- The answer on one line, without the sub-queries.
CREATE FUNCTION pg_temp.answer(query text) RETURNS text LANGUAGE sql AS $$
    SELECT coalesce(string_agg(format('%s -> %s', lhs, rhs), '; '), 'none')
    FROM infine_discover(query)
$$;

-- Whether the answer, under both NULL rules, is that of the query run as a whole, and each
-- sub-query runs. OFFSET makes a query opaque.
CREATE FUNCTION pg_temp.agrees(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    step text;
BEGIN
    FOR step IN SELECT DISTINCT subquery FROM infine_discover(query) LOOP
        EXECUTE format('SELECT * FROM %s', step);
    END LOOP;
    RETURN bool_and(ARRAY(SELECT (lhs, rhs) FROM infine_discover(query, nulls))
                    = ARRAY(SELECT (lhs, rhs) FROM infine_discover(query || ' OFFSET 0', nulls)))
    FROM unnest('{equal, distinct}'::text[]) nulls;
END $$;
