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

CREATE FUNCTION infine_entities(query text, nulls text DEFAULT 'equal', max_error float8 DEFAULT 0)
RETURNS TABLE (entity integer, key text[], columns text[], rows bigint,
               error float8, evidence float8, subquery text)
AS 'MODULE_PATHNAME', 'infine_entities'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 10;

CREATE FUNCTION infine_normalize(query text, schema text DEFAULT 'normalized',
                                 nulls text DEFAULT 'equal')
RETURNS text
AS 'MODULE_PATHNAME', 'infine_normalize'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_suspects(query text, nulls text DEFAULT 'equal',
                                min_confidence float8 DEFAULT NULL)
RETURNS TABLE (row_key jsonb, column_name text, value jsonb, suggestion jsonb, confidence float8,
               reason text, source text, source_key jsonb, affected_rows bigint)
AS 'MODULE_PATHNAME', 'infine_suspects'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_report(query text, nulls text DEFAULT 'equal')
RETURNS text
AS 'MODULE_PATHNAME', 'infine_report'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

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
COMMENT ON FUNCTION infine_entities(text, text, float8) IS
    'what a row of a query''s result is, and the things that its rows repeat';
COMMENT ON FUNCTION infine_suspects(text, text, float8) IS
    'the cells of a query''s result that are probably wrong, and what they should be';
COMMENT ON FUNCTION infine_report(text, text) IS
    'a page of HTML on a query: its entities, its steps, and what looks wrong';
COMMENT ON FUNCTION infine_normalize(text, text, text) IS
    'a script that stores a query''s result as one table for each entity';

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

-- Watched rules.

CREATE FUNCTION infine_watch(profile text, query text, nulls text DEFAULT 'equal',
                             suggest boolean DEFAULT true)
RETURNS TABLE (lhs text[], rhs text)
AS 'MODULE_PATHNAME', 'infine_watch'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 30;
COMMENT ON FUNCTION infine_watch(text, text, text, boolean) IS
    'stores a query under a profile, and adopts the rules that there is evidence for';

CREATE FUNCTION infine_verify(profile text DEFAULT NULL)
RETURNS TABLE (profile text, lhs text[], rhs text, passed boolean,
               violating_rows bigint, error float8, subquery text, detail text)
AS 'MODULE_PATHNAME', 'infine_verify'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 30;
COMMENT ON FUNCTION infine_verify(text) IS
    'tests the rules of one or all of the caller''s profiles, and stores the verdicts';

CREATE FUNCTION infine_add_rule(profile text, lhs text[], rhs text DEFAULT NULL,
                                max_error float8 DEFAULT 0)
RETURNS void
AS 'MODULE_PATHNAME', 'infine_add_rule'
LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION infine_add_rule(text, text[], text, float8) IS
    'declares a rule for a watched profile';

CREATE FUNCTION infine_add_rule(profile text, lhs text, rhs text DEFAULT NULL,
                                max_error float8 DEFAULT 0)
RETURNS void
AS 'MODULE_PATHNAME', 'infine_add_rule'
LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION infine_add_rule(text, text, text, float8) IS
    'declares a rule for a watched profile';

CREATE FUNCTION infine_drop_rule(profile text, lhs text[], rhs text DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME', 'infine_drop_rule'
LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION infine_drop_rule(text, text[], text) IS
    'stops watching a rule, for good';

CREATE FUNCTION infine_drop_rule(profile text, lhs text, rhs text DEFAULT NULL)
RETURNS void
AS 'MODULE_PATHNAME', 'infine_drop_rule'
LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION infine_drop_rule(text, text, text) IS
    'stops watching a rule, for good';

CREATE FUNCTION infine_assert(query text, lhs text[], rhs text DEFAULT NULL,
                              nulls text DEFAULT 'equal', max_error float8 DEFAULT 0)
RETURNS void
AS 'MODULE_PATHNAME', 'infine_assert'
LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION infine_assert(text, text[], text, text, float8) IS
    'raises an error unless a rule holds';

CREATE FUNCTION infine_assert(query text, lhs text, rhs text DEFAULT NULL,
                              nulls text DEFAULT 'equal', max_error float8 DEFAULT 0)
RETURNS void
AS 'MODULE_PATHNAME', 'infine_assert'
LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION infine_assert(text, text, text, text, float8) IS
    'raises an error unless a rule holds';

GRANT EXECUTE
    ON FUNCTION infine_add_rule(text, text, text, float8), infine_drop_rule(text, text, text),
                infine_assert(text, text, text, text, float8)
    TO PUBLIC;

CREATE FUNCTION infine_check_watch_dump(visible_watches bigint)
RETURNS boolean
AS 'MODULE_PATHNAME', 'infine_check_watch_dump'
LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION infine_check_watch_dump(bigint) IS
    'stops pg_dump if row security hides some watches from it';

-- src/pg/recording/layout.h names these tables, their indexes and the order of their columns.

CREATE SEQUENCE infine_watch_id_seq;

CREATE TABLE infine_watches (
    watch_id      bigint PRIMARY KEY,
    profile       text NOT NULL,
    owner         name NOT NULL,
    query         text NOT NULL,
    nulls         text NOT NULL,
    search_path   text NOT NULL,
    watched_at    timestamptz NOT NULL,
    has_had_rows  boolean NOT NULL,
    verifications bigint NOT NULL,
    verified_at   timestamptz
) USING heap;
CREATE UNIQUE INDEX infine_watches_by_profile ON infine_watches (profile, owner);

CREATE TABLE infine_watch_rules (
    watch_id       bigint,
    rule_id        bigint,
    lhs            text[] NOT NULL,
    rhs            text,
    origin         text NOT NULL,
    max_error      float8 NOT NULL,
    verified_at    timestamptz,
    passed         boolean,
    since          timestamptz,
    violating_rows bigint,
    error          float8,
    subquery       text,
    detail         text,
    PRIMARY KEY (watch_id, rule_id)
) USING heap;

CREATE TABLE infine_watch_verdicts (
    watch_id       bigint,
    verification   bigint,
    rule_id        bigint,
    verified_at    timestamptz NOT NULL,
    passed         boolean NOT NULL,
    violating_rows bigint,
    error          float8,
    PRIMARY KEY (watch_id, verification, rule_id)
) USING heap;

CREATE VIEW infine_rules WITH (security_invoker) AS
SELECT owner, profile, rule_id, lhs, rhs, origin, max_error, rule.verified_at, passed, since,
       violating_rows, error, subquery, detail
FROM infine_watches JOIN infine_watch_rules rule USING (watch_id)
WHERE origin <> 'dropped'::text;

CREATE VIEW infine_alerts WITH (security_invoker) AS
SELECT owner, profile, lhs, rhs, since, violating_rows, error, subquery, detail
FROM infine_watches JOIN infine_watch_rules USING (watch_id)
WHERE NOT passed;

CREATE VIEW infine_verdicts WITH (security_invoker) AS
SELECT owner, profile, rule_id, lhs, rhs, verdict.verified_at, verdict.passed,
       verdict.violating_rows, verdict.error
FROM infine_watches
JOIN infine_watch_rules USING (watch_id)
JOIN infine_watch_verdicts verdict USING (watch_id, rule_id);

ALTER TABLE infine_watches ENABLE ROW LEVEL SECURITY;
ALTER TABLE infine_watch_rules ENABLE ROW LEVEL SECURITY;
ALTER TABLE infine_watch_verdicts ENABLE ROW LEVEL SECURITY;

CREATE POLICY readers ON infine_watches FOR SELECT USING (
    (SELECT has_type_privilege('infine_all_profiles'::regtype::oid, 'USAGE'::text))
    OR owner IN (SELECT rolname FROM pg_catalog.pg_roles
                 WHERE pg_has_role(oid, CASE WHEN current_setting('server_version_num'::text)::integer >= 160000
                                             THEN 'USAGE, SET'::text ELSE 'MEMBER'::text END)));
CREATE POLICY readers ON infine_watch_rules FOR SELECT
    USING (watch_id IN (SELECT watch_id FROM infine_watches));
CREATE POLICY readers ON infine_watch_verdicts FOR SELECT
    USING (watch_id IN (SELECT watch_id FROM infine_watches));

GRANT SELECT
    ON infine_watches, infine_watch_rules, infine_watch_verdicts, infine_rules, infine_alerts,
       infine_verdicts, infine_watch_id_seq
    TO PUBLIC;

COMMENT ON SEQUENCE infine_watch_id_seq IS 'source of watch_id and rule_id';
COMMENT ON TABLE infine_watches IS 'one row for each watched profile';
COMMENT ON TABLE infine_watch_rules IS 'the stored rows of infine_rules, and the dropped rules';
COMMENT ON TABLE infine_watch_verdicts IS 'the stored rows of infine_verdicts';
COMMENT ON VIEW infine_rules IS 'each watched rule, with its latest verdict';
COMMENT ON VIEW infine_alerts IS 'the watched rules that fail now';
COMMENT ON VIEW infine_verdicts IS 'the verdicts of each profile''s last 100 verifications';

-- A column means the same wherever it appears.
DO $$
DECLARE
    statement text;
BEGIN
    FOR statement IN
        SELECT pg_catalog.format('COMMENT ON COLUMN %s.%I IS %L'::text, VARIADIC ARRAY[attrelid::regclass::text, name, meaning])
        FROM pg_catalog.pg_attribute JOIN (VALUES
            ('watch_id', 'the watched profile'),
            ('profile', 'name of the profile'),
            ('owner', 'name of the role that watches the profile'),
            ('query', 'the query, with a schema before each table'),
            ('nulls', 'whether two NULLs on a left side agree: equal or distinct'),
            ('search_path', 'where the query finds its functions and types'),
            ('watched_at', 'when infine_watch was last called'),
            ('has_had_rows', 'whether an empty result is a failure'),
            ('verifications', 'how often the profile has been verified'),
            ('verification', 'number of the verification, within its profile'),
            ('verified_at', 'when it was verified, or NULL if it never was'),
            ('rule_id', 'the rule, as a NOTIFY names it'),
            ('lhs', 'columns that should determine rhs, or be a key'),
            ('rhs', 'column that lhs should determine, or NULL for a key'),
            ('origin', 'suggested or declared; in infine_watch_rules, also dropped'),
            ('max_error', 'the greatest error that passes'),
            ('passed', 'whether the rule passed'),
            ('since', 'since when it has had this verdict'),
            ('violating_rows', 'rows of the groups that break the rule, or NULL if it could not be tested'),
            ('error', 'share of the rows to delete to make it hold'),
            ('subquery', 'the step to blame for a failure'),
            ('detail', 'why it fails')) meanings (name, meaning) ON attname::text = name
        WHERE attrelid = ANY ('{infine_watches, infine_watch_rules, infine_watch_verdicts,
                                infine_rules, infine_alerts, infine_verdicts}'::regclass[]::oid[])
    LOOP
        EXECUTE statement;
    END LOOP;
END $$;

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
    watch_filter CONSTANT text := $filter$WHERE (
        SELECT pg_catalog.count(*) = 0 FROM pg_catalog.ts_stat((
            SELECT pg_catalog.format(
                'SELECT NULL::pg_catalog.tsvector WHERE %1$s.infine_check_watch_dump((SELECT pg_catalog.count(*) FROM %1$s.infine_watches))',
                extnamespace::pg_catalog.regnamespace)
            FROM pg_catalog.pg_extension WHERE extname = 'infine')))$filter$;
BEGIN
    PERFORM pg_extension_config_dump('infine_runs'::regclass, filter);
    PERFORM pg_extension_config_dump('infine_results'::regclass, filter);
    PERFORM pg_extension_config_dump('infine_run_changes'::regclass, filter);
    PERFORM pg_extension_config_dump('infine_watches'::regclass, watch_filter);
    PERFORM pg_extension_config_dump('infine_watch_rules'::regclass, watch_filter);
    PERFORM pg_extension_config_dump('infine_watch_verdicts'::regclass, watch_filter);
    PERFORM pg_extension_config_dump('infine_watch_id_seq'::regclass, ''::text);
END $$;
