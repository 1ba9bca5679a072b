\echo Use "CREATE EXTENSION infine" to load this file. \quit

-- Not STRICT, because a NULL max_lhs means no bound.
-- PARALLEL UNSAFE, because it starts subtransactions and runs any query.
CREATE FUNCTION infine_discover(query text, nulls text DEFAULT 'equal', max_lhs integer DEFAULT NULL)
RETURNS TABLE (lhs text[], rhs text, kind text, subquery text)
AS 'MODULE_PATHNAME', 'infine_discover'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

COMMENT ON FUNCTION infine_discover(text, text, integer) IS
    'minimal functional dependencies of a query''s result, each with the sub-query where it starts to hold';
