-- Every view of pg_catalog and information_schema has an answer, and its sub-queries run.
SET client_min_messages = warning;
SET statement_timeout = '5min';

CREATE FUNCTION fault_in(view regclass) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    step text;
BEGIN
    FOR step IN SELECT DISTINCT subquery FROM infine_discover(view::text) LOOP
        EXECUTE format('SELECT * FROM %s', step);
    END LOOP;
    RETURN NULL;
EXCEPTION WHEN OTHERS THEN
    RETURN SQLERRM;
END $$;

-- PostgreSQL 18 itself cannot read the NUMA view unless it was built with libnuma.
SELECT count(*) > 130 AS found_the_views, string_agg(relname || ': ' || fault_in(oid), E'\n') AS faults
FROM pg_class
WHERE relkind = 'v' AND relnamespace::regnamespace::text IN ('pg_catalog', 'information_schema')
  AND relname <> 'pg_shmem_allocations_numa';

-- A fault would show.
SELECT fault_in('pg_class_oid_index') IS NOT NULL AS is_reported;

-- A query on the settings sees the caller's: here, two different values.
SELECT lhs, rhs FROM infine_discover($$
    SELECT name, setting FROM pg_settings WHERE name IN ('transaction_read_only', 'enable_seqscan')
$$);

DROP FUNCTION fault_in;
