\echo Use "CREATE EXTENSION infine" to load this file. \quit

-- Not STRICT, because a NULL max_lhs means no bound.
-- PARALLEL UNSAFE, because it starts subtransactions and runs any query.
CREATE FUNCTION infine_discover(query text, nulls text DEFAULT 'equal', max_lhs integer DEFAULT NULL)
RETURNS TABLE (lhs text[], rhs text, kind text, subquery text)
AS 'MODULE_PATHNAME', 'infine_discover'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_explain(query text, nulls text DEFAULT 'equal', max_lhs integer DEFAULT NULL)
RETURNS TABLE (step integer, parent integer, operator text, subquery text, rows bigint,
               coverage float8, dependencies bigint,
               read_ms float8, upstage_ms float8, infer_ms float8, mine_ms float8,
               validations bigint, largest_partial_join bigint, peak_bytes bigint,
               strategy text, queries bigint, rows_fetched bigint)
AS 'MODULE_PATHNAME', 'infine_explain'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_check(query text, lhs text[], rhs text, nulls text DEFAULT 'equal')
RETURNS TABLE (holds boolean, violating_groups bigint, violating_rows bigint, error float8,
               kind text, subquery text)
AS 'MODULE_PATHNAME', 'infine_check'
LANGUAGE C VOLATILE PARALLEL UNSAFE ROWS 1;

CREATE FUNCTION infine_violations(query text, lhs text[], rhs text, nulls text DEFAULT 'equal',
                                  max_groups integer DEFAULT 100, max_examples integer DEFAULT 1)
RETURNS TABLE (group_id bigint, lhs_values jsonb, rhs_value jsonb, row_count bigint,
               is_majority boolean, examples jsonb)
AS 'MODULE_PATHNAME', 'infine_violations'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_keys(query text, nulls text DEFAULT 'equal', max_size integer DEFAULT NULL)
RETURNS TABLE (columns text[])
AS 'MODULE_PATHNAME', 'infine_keys'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_base_dependencies(query text, nulls text DEFAULT 'equal',
                                         max_lhs integer DEFAULT NULL)
RETURNS TABLE (lhs text[], rhs text, subquery text, fate text, changed_at text)
AS 'MODULE_PATHNAME', 'infine_base_dependencies'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_rank(query text, nulls text DEFAULT 'equal', max_lhs integer DEFAULT 3,
                            max_error float8 DEFAULT 0)
RETURNS TABLE (lhs text[], rhs text, kind text, subquery text,
               error float8, support float8, score float8)
AS 'MODULE_PATHNAME', 'infine_rank'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_diagram(query text, format text DEFAULT 'mermaid',
                               nulls text DEFAULT 'equal', max_lhs integer DEFAULT 2)
RETURNS text
AS 'MODULE_PATHNAME', 'infine_diagram'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_record(profile text, query text, nulls text DEFAULT 'equal',
                              max_lhs integer DEFAULT NULL, keep integer DEFAULT 30)
RETURNS bigint
AS 'MODULE_PATHNAME', 'infine_record'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_forget(profile text, owner name DEFAULT current_user)
RETURNS bigint
AS 'MODULE_PATHNAME', 'infine_forget'
LANGUAGE C VOLATILE PARALLEL UNSAFE;

CREATE FUNCTION infine_check_dump(visible_runs bigint)
RETURNS boolean
AS 'MODULE_PATHNAME', 'infine_check_dump'
LANGUAGE C STABLE STRICT PARALLEL SAFE;

-- src/pg/recording/layout.h names these tables, their indexes and the order of their columns.
-- They have no foreign keys, because a parallel pg_restore may fill them in any order.

CREATE TABLE infine_runs (
    run_id           bigserial PRIMARY KEY,
    profile          text NOT NULL,
    owner            name NOT NULL,
    query            text NOT NULL,
    nulls            text NOT NULL,
    max_lhs          integer,
    started_at       timestamptz NOT NULL,
    duration         interval NOT NULL,
    columns          text[] NOT NULL,
    row_count        bigint NOT NULL,
    dependency_count bigint NOT NULL
) USING heap;
CREATE INDEX infine_runs_by_profile ON infine_runs (profile, owner, run_id);

CREATE TABLE infine_results (
    run_id   bigint NOT NULL,
    lhs      text[] NOT NULL,
    rhs      text NOT NULL,
    kind     text NOT NULL,
    subquery text NOT NULL
) USING heap;
CREATE INDEX infine_results_by_run ON infine_results (run_id);

CREATE TABLE infine_run_changes (
    run_id        bigint NOT NULL,
    lhs           text[] NOT NULL,
    rhs           text NOT NULL,
    change        text NOT NULL,
    kind          text,
    previous_kind text
) USING heap;
CREATE INDEX infine_run_changes_by_run ON infine_run_changes (run_id);

-- OFFSET 0 makes each view choose its runs first, and look up only their rows, with or without
-- statistics.

CREATE VIEW infine_latest WITH (security_invoker) AS
SELECT run.owner, run.profile, run.run_id, run.started_at, lhs, rhs, kind, subquery
FROM (SELECT DISTINCT ON (profile, owner) owner, profile, run_id, started_at
      FROM infine_runs
      ORDER BY profile DESC, owner DESC, run_id DESC) run,
     LATERAL (SELECT * FROM infine_results WHERE run_id = run.run_id OFFSET 0) results;

CREATE VIEW infine_changes WITH (security_invoker) AS
SELECT run.owner, run.profile, run.run_id, run.started_at, run.is_latest,
       lhs, rhs, change, kind, previous_kind
FROM (SELECT owner, profile, run_id, started_at,
             run_id = max(run_id) OVER (PARTITION BY profile, owner) AS is_latest
      FROM infine_runs) run,
     LATERAL (SELECT * FROM infine_run_changes WHERE run_id = run.run_id OFFSET 0) changes;

-- pg_dump keeps a grant on an extension's object, but not a policy added to its table. A type
-- carries this grant, because no GRANT ... ON ALL ... IN SCHEMA reaches a type by accident.
CREATE TYPE infine_all_profiles AS ENUM ();
REVOKE USAGE ON TYPE infine_all_profiles FROM PUBLIC;

ALTER TABLE infine_runs ENABLE ROW LEVEL SECURITY;
ALTER TABLE infine_results ENABLE ROW LEVEL SECURITY;
ALTER TABLE infine_run_changes ENABLE ROW LEVEL SECURITY;

-- pg_has_role(owner, ...) would fail on an owner that is no longer a role.
CREATE POLICY readers ON infine_runs FOR SELECT USING (
    (SELECT has_type_privilege('infine_all_profiles'::regtype::oid, 'USAGE'::text))
    OR owner IN (SELECT rolname FROM pg_catalog.pg_roles WHERE pg_has_role(oid, 'MEMBER'::text)));
CREATE POLICY readers ON infine_results FOR SELECT
    USING (run_id IN (SELECT run_id FROM infine_runs));
CREATE POLICY readers ON infine_run_changes FOR SELECT
    USING (run_id IN (SELECT run_id FROM infine_runs));

GRANT SELECT
    ON infine_runs, infine_results, infine_run_changes, infine_latest, infine_changes,
       infine_runs_run_id_seq
    TO PUBLIC;

-- The schema is not substituted into this script, as PostgreSQL refuses some names there.
DO $$
DECLARE
    schema CONSTANT text := quote_ident(current_schema()::text);
    filter CONSTANT text := 'WHERE ' || schema || '.infine_check_dump((SELECT pg_catalog.count(*) FROM '
                                     || schema || '.infine_runs))';
BEGIN
    PERFORM pg_extension_config_dump('infine_runs'::regclass, filter);
    PERFORM pg_extension_config_dump('infine_results'::regclass, filter);
    PERFORM pg_extension_config_dump('infine_run_changes'::regclass, filter);
    PERFORM pg_extension_config_dump('infine_runs_run_id_seq'::regclass, ''::text);
END $$;

COMMENT ON FUNCTION infine_discover(text, text, integer) IS
    'minimal functional dependencies of a query''s result, each with the sub-query where it starts to hold';
COMMENT ON FUNCTION infine_explain(text, text, integer) IS
    'runs a discovery, and reports the rows, dependencies, time and memory of each step';
COMMENT ON FUNCTION infine_check(text, text[], text, text) IS
    'whether one dependency holds on a query''s result, where it starts, or how far it is off';
COMMENT ON FUNCTION infine_violations(text, text[], text, text, integer, integer) IS
    'the conflicting values that break a dependency, with example rows';
COMMENT ON FUNCTION infine_keys(text, text, integer) IS
    'minimal unique sets of columns of a query''s result';
COMMENT ON FUNCTION infine_base_dependencies(text, text, integer) IS
    'what a query does to the minimal dependencies of its tables';
COMMENT ON FUNCTION infine_rank(text, text, integer, float8) IS
    'exact or approximate minimal dependencies, the most interesting first';
COMMENT ON FUNCTION infine_diagram(text, text, text, integer) IS
    'a query''s steps and their best dependencies, as Mermaid or Graphviz text';
COMMENT ON FUNCTION infine_record(text, text, text, integer, integer) IS
    'stores a query''s dependencies as a new run of the caller''s profile, and returns the run_id';
COMMENT ON FUNCTION infine_forget(text, name) IS
    'removes a profile, and returns the number of its runs';
COMMENT ON FUNCTION infine_check_dump(bigint) IS
    'stops pg_dump if row security hides some runs from it';
COMMENT ON TYPE infine_all_profiles IS 'a role with USAGE on this type reads every profile';
COMMENT ON SEQUENCE infine_runs_run_id_seq IS 'source of run_id';

COMMENT ON TABLE infine_runs IS 'one row for each recorded run';
COMMENT ON COLUMN infine_runs.run_id IS 'the run; a later run of a profile has a greater number';
COMMENT ON COLUMN infine_runs.profile IS 'name of the profile';
COMMENT ON COLUMN infine_runs.owner IS 'name of the role that recorded the run';
COMMENT ON COLUMN infine_runs.query IS 'the query, as it was given';
COMMENT ON COLUMN infine_runs.nulls IS 'whether two NULLs on a left side agree: equal or distinct';
COMMENT ON COLUMN infine_runs.max_lhs IS 'most columns on a left side, or NULL for no bound';
COMMENT ON COLUMN infine_runs.started_at IS 'when the discovery began';
COMMENT ON COLUMN infine_runs.duration IS 'how long the discovery took';
COMMENT ON COLUMN infine_runs.columns IS 'names of the query''s columns, in order';
COMMENT ON COLUMN infine_runs.row_count IS 'number of rows in the query''s result';
COMMENT ON COLUMN infine_runs.dependency_count IS 'number of minimal dependencies';

COMMENT ON TABLE infine_results IS 'one row for each minimal dependency of a run';
COMMENT ON COLUMN infine_results.run_id IS
    'the run; a later run of a profile has a greater number';
COMMENT ON COLUMN infine_results.lhs IS 'columns that determine rhs';
COMMENT ON COLUMN infine_results.rhs IS 'column that lhs determines';
COMMENT ON COLUMN infine_results.kind IS 'how the dependency comes to hold';
COMMENT ON COLUMN infine_results.subquery IS 'sub-query where the dependency starts to hold';

COMMENT ON TABLE infine_run_changes IS 'the stored rows of infine_changes';
COMMENT ON COLUMN infine_run_changes.run_id IS
    'the run; a later run of a profile has a greater number';
COMMENT ON COLUMN infine_run_changes.lhs IS 'columns that determine rhs';
COMMENT ON COLUMN infine_run_changes.rhs IS 'column that lhs determines';
COMMENT ON COLUMN infine_run_changes.change IS 'broken, appeared, subsumed, uncovered or moved';
COMMENT ON COLUMN infine_run_changes.kind IS
    'kind in this run, or NULL if it is no longer minimal';
COMMENT ON COLUMN infine_run_changes.previous_kind IS
    'kind in the run before, or NULL if it was not minimal there';

COMMENT ON VIEW infine_latest IS 'the dependencies of each profile''s newest run';
COMMENT ON COLUMN infine_latest.owner IS 'name of the role that recorded the run';
COMMENT ON COLUMN infine_latest.profile IS 'name of the profile';
COMMENT ON COLUMN infine_latest.run_id IS 'the run; a later run of a profile has a greater number';
COMMENT ON COLUMN infine_latest.started_at IS 'when the discovery began';
COMMENT ON COLUMN infine_latest.lhs IS 'columns that determine rhs';
COMMENT ON COLUMN infine_latest.rhs IS 'column that lhs determines';
COMMENT ON COLUMN infine_latest.kind IS 'how the dependency comes to hold';
COMMENT ON COLUMN infine_latest.subquery IS 'sub-query where the dependency starts to hold';

COMMENT ON VIEW infine_changes IS 'the differences between each run and the one before';
COMMENT ON COLUMN infine_changes.owner IS 'name of the role that recorded the run';
COMMENT ON COLUMN infine_changes.profile IS 'name of the profile';
COMMENT ON COLUMN infine_changes.run_id IS
    'the run; a later run of a profile has a greater number';
COMMENT ON COLUMN infine_changes.started_at IS 'when the discovery began';
COMMENT ON COLUMN infine_changes.is_latest IS 'whether this is the profile''s newest run';
COMMENT ON COLUMN infine_changes.lhs IS 'columns that determine rhs';
COMMENT ON COLUMN infine_changes.rhs IS 'column that lhs determines';
COMMENT ON COLUMN infine_changes.change IS 'broken, appeared, subsumed, uncovered or moved';
COMMENT ON COLUMN infine_changes.kind IS 'kind in this run, or NULL if it is no longer minimal';
COMMENT ON COLUMN infine_changes.previous_kind IS
    'kind in the run before, or NULL if it was not minimal there';
