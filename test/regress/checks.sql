-- Checks that the pg_regress files share. They are temporary, so they need no cleaning up.

-- The answer on one line, without the sub-queries.
CREATE FUNCTION pg_temp.answer(query text) RETURNS text LANGUAGE sql AS $$
    SELECT coalesce(string_agg(format('%s -> %s', lhs, rhs), '; '), 'none')
    FROM infine_discover(query)
$$;

-- The minimal dependencies of pg_temp.checked (c1, c2, ...), by GROUP BY on every set of columns.
CREATE FUNCTION pg_temp.by_definition(names text[], nulls text)
RETURNS TABLE (lhs text[], rhs text) LANGUAGE plpgsql SET search_path = pg_catalog AS $$
DECLARE
    width int := cardinality(names);
    minimal int[];
    columns text;
    holds boolean;
BEGIN
    FOR target IN 1..width LOOP
        minimal := '{}';
        -- Bit i stands for column i + 1, so each set comes after its subsets.
        FOR bits IN 0..(1 << width) - 1 LOOP
            CONTINUE WHEN bits >> (target - 1) & 1 = 1
                OR EXISTS (SELECT FROM unnest(minimal) m WHERE m & bits = m);
            SELECT coalesce(string_agg(', c' || i, ''), ''), coalesce(array_agg(names[i] ORDER BY i), '{}')
            INTO columns, lhs FROM generate_series(1, width) i WHERE bits >> (i - 1) & 1 = 1;
            EXECUTE format(
                'SELECT NOT EXISTS (SELECT FROM (SELECT 1 %1$s FROM pg_temp.checked
                                                 WHERE %3$L = ''equal'' OR num_nulls(1 %1$s) = 0
                                                 GROUP BY c%2$s %1$s) pairs
                                    GROUP BY () %1$s HAVING count(*) > 1)',
                columns, target, nulls) INTO holds;
            IF holds THEN
                minimal := minimal || bits;
                rhs := names[target];
                RETURN NEXT;
            END IF;
        END LOOP;
    END LOOP;
END $$;

-- Whether the answer, under both NULL rules, is that of the definition, and each sub-query runs.
CREATE FUNCTION pg_temp.agrees(query text) RETURNS boolean LANGUAGE plpgsql
SET client_min_messages = warning AS $$
DECLARE
    step text;
    -- Without rows, every column is constant.
    names text[] := ARRAY(SELECT rhs FROM infine_discover(query || ' OFFSET 1000000000'));
    result text := format(E'(%s\n) q (%s)', query,
                          (SELECT string_agg('c' || i, ', ') FROM generate_subscripts(names, 1) i));
    columns text[];
    agrees boolean;
BEGIN
    FOR step IN SELECT DISTINCT subquery FROM infine_discover(query) LOOP
        EXECUTE format('SELECT * FROM %s', step);
    END LOOP;
    FOR i IN 1..cardinality(names) LOOP
        BEGIN
            EXECUTE format('CREATE TEMP TABLE checked AS SELECT DISTINCT c%s FROM %s LIMIT 0', i, result);
            DROP TABLE checked;
            columns := columns || format('c%s', i);
        EXCEPTION WHEN undefined_function OR invalid_table_definition THEN
            columns := columns || format('c%s::text', i);
        END;
    END LOOP;
    EXECUTE format('CREATE TEMP TABLE checked AS SELECT %s FROM %s', array_to_string(columns, ', '), result);
    agrees := bool_and(ARRAY(SELECT (lhs, rhs)::text FROM infine_discover(query, nulls) ORDER BY 1)
                       = ARRAY(SELECT d::text FROM pg_temp.by_definition(names, nulls) d ORDER BY 1))
        FROM unnest('{equal, distinct}'::text[]) nulls;
    DROP TABLE checked;
    RETURN agrees;
END $$;
