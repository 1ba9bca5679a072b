\echo Use "ALTER EXTENSION infine UPDATE TO '0.2.0'" to load this file. \quit

-- Without a right side, a rule says that its left side is a key.
CREATE OR REPLACE FUNCTION infine_check(query text, lhs text[], rhs text DEFAULT NULL,
                                        nulls text DEFAULT 'equal')
RETURNS TABLE (holds boolean, violating_groups bigint, violating_rows bigint, error float8,
               kind text, subquery text)
AS 'MODULE_PATHNAME', 'infine_check'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 1;

CREATE OR REPLACE FUNCTION infine_violations(query text, lhs text[], rhs text DEFAULT NULL,
                                             nulls text DEFAULT 'equal',
                                             max_groups integer DEFAULT 100,
                                             max_examples integer DEFAULT 1)
RETURNS TABLE (group_id bigint, lhs_values jsonb, rhs_value jsonb, row_count bigint,
               is_majority boolean, examples jsonb)
AS 'MODULE_PATHNAME', 'infine_violations'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_trace(query text, lhs text[], rhs text DEFAULT NULL,
                             nulls text DEFAULT 'equal')
RETURNS TABLE (step integer, parent integer, operator text, subquery text,
               holds boolean, violating_rows bigint, verdict text, detail text)
AS 'MODULE_PATHNAME', 'infine_trace'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 10;

-- An untyped left side resolves to these, so it may be 'a' or 'a, b' as well as '{a,b}'.
CREATE FUNCTION infine_check(query text, lhs text, rhs text DEFAULT NULL, nulls text DEFAULT 'equal')
RETURNS TABLE (holds boolean, violating_groups bigint, violating_rows bigint, error float8,
               kind text, subquery text)
AS 'MODULE_PATHNAME', 'infine_check'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 1;

CREATE FUNCTION infine_violations(query text, lhs text, rhs text DEFAULT NULL, nulls text DEFAULT 'equal',
                                  max_groups integer DEFAULT 100, max_examples integer DEFAULT 1)
RETURNS TABLE (group_id bigint, lhs_values jsonb, rhs_value jsonb, row_count bigint,
               is_majority boolean, examples jsonb)
AS 'MODULE_PATHNAME', 'infine_violations'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_trace(query text, lhs text, rhs text DEFAULT NULL,
                             nulls text DEFAULT 'equal')
RETURNS TABLE (step integer, parent integer, operator text, subquery text,
               holds boolean, violating_rows bigint, verdict text, detail text)
AS 'MODULE_PATHNAME', 'infine_trace'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 10;

-- Whatever the default privileges are. Each call checks EXECUTE on the text[] form instead, so
-- that grants and revocations on that one hold for both.
GRANT EXECUTE
    ON FUNCTION infine_check(text, text, text, text),
                infine_violations(text, text, text, text, integer, integer),
                infine_trace(text, text, text, text)
    TO PUBLIC;

COMMENT ON FUNCTION infine_check(text, text, text, text) IS
    'whether one dependency holds on a query''s result, where it starts, or how far it is off';
COMMENT ON FUNCTION infine_violations(text, text, text, text, integer, integer) IS
    'the conflicting values that break a dependency, with example rows';
COMMENT ON FUNCTION infine_trace(text, text[], text, text) IS
    'one rule on each step of a query, and the step where it starts or breaks';
COMMENT ON FUNCTION infine_trace(text, text, text, text) IS
    'one rule on each step of a query, and the step where it starts or breaks';

-- From PostgreSQL 16 on, a membership may give no rights at all. The version is asked at run time,
-- because pg_upgrade keeps this policy.
ALTER POLICY readers ON infine_runs USING (
    (SELECT has_type_privilege('infine_all_profiles'::regtype::oid, 'USAGE'::text))
    OR owner IN (SELECT rolname FROM pg_catalog.pg_roles
                 WHERE pg_has_role(oid, CASE WHEN current_setting('server_version_num'::text)::integer >= 160000
                                             THEN 'USAGE, SET'::text ELSE 'MEMBER'::text END)));

-- These have no key, and logical replication leaves out a delete that identifies no row.
ALTER TABLE infine_results REPLICA IDENTITY FULL;
ALTER TABLE infine_run_changes REPLICA IDENTITY FULL;

-- pg_dump's filter is stored as text, so it must look up the schema, which may be renamed. ts_stat
-- serves only to run the resulting query: unlike query_to_xml, every server has it.
DO $$
DECLARE
    filter CONSTANT text := $filter$WHERE (
        SELECT pg_catalog.count(*) = 0 FROM pg_catalog.ts_stat((
            SELECT pg_catalog.format(
                'SELECT NULL::pg_catalog.tsvector WHERE %s.infine_check_dump((SELECT pg_catalog.count(*) FROM %s))',
                extnamespace::pg_catalog.regnamespace, extconfig[1]::pg_catalog.regclass)
            FROM pg_catalog.pg_extension WHERE extname = 'infine')))$filter$;
BEGIN
    PERFORM pg_extension_config_dump('infine_runs'::regclass, filter);
    PERFORM pg_extension_config_dump('infine_results'::regclass, filter);
    PERFORM pg_extension_config_dump('infine_run_changes'::regclass, filter);
END $$;
