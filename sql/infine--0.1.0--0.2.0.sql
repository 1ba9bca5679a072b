\echo Use "ALTER EXTENSION infine UPDATE TO '0.2.0'" to load this file. \quit

-- An untyped left side resolves to these, so it may be 'a' or 'a, b' as well as '{a,b}'.
CREATE FUNCTION infine_check(query text, lhs text, rhs text, nulls text DEFAULT 'equal')
RETURNS TABLE (holds boolean, violating_groups bigint, violating_rows bigint, error float8,
               kind text, subquery text)
AS 'MODULE_PATHNAME', 'infine_check'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 1;

CREATE FUNCTION infine_violations(query text, lhs text, rhs text, nulls text DEFAULT 'equal',
                                  max_groups integer DEFAULT 100, max_examples integer DEFAULT 1)
RETURNS TABLE (group_id bigint, lhs_values jsonb, rhs_value jsonb, row_count bigint,
               is_majority boolean, examples jsonb)
AS 'MODULE_PATHNAME', 'infine_violations'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

-- Whatever the default privileges are. Each call checks EXECUTE on the text[] form instead, so
-- that grants and revocations on that one hold for both.
GRANT EXECUTE
    ON FUNCTION infine_check(text, text, text, text),
                infine_violations(text, text, text, text, integer, integer)
    TO PUBLIC;

COMMENT ON FUNCTION infine_check(text, text, text, text) IS
    'whether one dependency holds on a query''s result, where it starts, or how far it is off';
COMMENT ON FUNCTION infine_violations(text, text, text, text, integer, integer) IS
    'the conflicting values that break a dependency, with example rows';
