\echo Use "ALTER EXTENSION infine UPDATE TO '0.3.0'" to load this file. \quit

-- The settings that a watched query runs under. src/pg/recording/layout.h names this table, its
-- index and the order of its columns.

CREATE TABLE infine_watch_settings (
    watch_id bigint,
    name     text,
    setting  text NOT NULL,
    PRIMARY KEY (watch_id, name)
) USING heap;

ALTER TABLE infine_watch_settings ENABLE ROW LEVEL SECURITY;
CREATE POLICY readers ON infine_watch_settings FOR SELECT
    USING (watch_id IN (SELECT watch_id FROM infine_watches));
GRANT SELECT ON infine_watch_settings TO PUBLIC;

COMMENT ON TABLE infine_watch_settings IS 'the settings that each watched query runs under';
COMMENT ON COLUMN infine_watch_settings.watch_id IS 'the watched profile';
COMMENT ON COLUMN infine_watch_settings.name IS 'name of the setting';
COMMENT ON COLUMN infine_watch_settings.setting IS 'its value when infine_watch was last called';

-- pg_dump takes the same filter for it as for infine_watches.
SELECT pg_extension_config_dump('infine_watch_settings'::regclass, filter)
FROM pg_catalog.pg_extension, ROWS FROM (pg_catalog.unnest(extconfig), pg_catalog.unnest(extcondition)) dumped (relation, filter)
WHERE extname = 'infine'::name AND relation = 'infine_watches'::regclass::oid;

-- Only the tables' owner may write them with SQL. A REVOKE would not last, and would make pg_dump
-- leave out users' own grants.

CREATE FUNCTION infine_guard_storage()
RETURNS trigger
AS 'MODULE_PATHNAME', 'infine_guard_storage'
LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION infine_guard_storage() IS
    'refuses a write to the stored profiles by any role but the owner of their tables';

-- A role with the TRIGGER privilege can replace an ordinary trigger, but not a constraint trigger.
DO $$
DECLARE
    stored text;
BEGIN
    FOREACH stored IN ARRAY '{infine_runs, infine_results, infine_run_changes, infine_watches,
                              infine_watch_rules, infine_watch_verdicts, infine_watch_settings}'::text[]
    LOOP
        EXECUTE 'CREATE TRIGGER guard_statements BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON '::text
                || stored || ' EXECUTE FUNCTION infine_guard_storage()'::text;
        EXECUTE 'CREATE CONSTRAINT TRIGGER guard_rows AFTER INSERT OR UPDATE OR DELETE ON '::text
                || stored || ' FOR EACH ROW EXECUTE FUNCTION infine_guard_storage()'::text;
    END LOOP;
END $$;
