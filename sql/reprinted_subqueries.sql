-- A stored sub-query that was only printed in another way has not moved.
SET client_min_messages = warning;
CREATE SCHEMA reprinted;
SET search_path = reprinted, public;
\pset format unaligned
\pset tuples_only on

CREATE TABLE t (a, b, c) AS VALUES (1, 1, 'x'::varchar), (2, 1, 'y'), (3, 2, 'z');
CREATE TABLE other (LIKE t);
CREATE VIEW v AS SELECT b FROM t WHERE c IN ('x', 'y') AND a > 0;
SELECT infine_record('reprinted', 'v') > 0;
SELECT kind, subquery FROM infine_latest WHERE profile = 'reprinted';

-- The changes of a run, if the run before it had stored this.
CREATE FUNCTION changes_after(stored text, stored_kind text DEFAULT NULL) RETURNS text
LANGUAGE sql AS $$
    UPDATE infine_results SET subquery = stored, kind = coalesce(stored_kind, kind)
    WHERE run_id IN (SELECT run_id FROM infine_latest WHERE profile = 'reprinted');
    SELECT infine_record('reprinted', 'v');
    SELECT coalesce(string_agg(change, ', '), 'none') FROM infine_changes
    WHERE profile = 'reprinted' AND is_latest;
$$;

-- Prefixes, quotes, parentheses, a cast that the parser moves and a numbered alias make no difference.
\set same 'reprinted.t WHERE ("c" = ANY (ARRAY[''x''::varchar, ''y''::varchar]::text[])) AND (a > 0)'
SELECT changes_after(:'same');
SELECT changes_after($$reprinted.t WHERE t.c::text = ANY (ARRAY['x'::varchar::text, 'y'::varchar::text]) AND t.a > 0$$);
SELECT changes_after(replace(:'same', '.t', '.t t_1'));
SET transform_null_equals = on;
SELECT changes_after(:'same'), current_setting('search_path'), current_setting('transform_null_equals');
RESET transform_null_equals;

-- Another kind, literal, number, operator, column, table or alias is a move.
SELECT changes_after(:'same', 'join');
SELECT new, changes_after(replace(:'same', old, new))
FROM (VALUES ('''y''', '''w'''), ('''y''', 'NULL'), ('0', '1'), ('>', '>='), ('(a', '(b'),
             ('AND', 'OR'), ('.t', '.other'), ('.t', '.t u')) edits (old, new);

-- So is a text that does not parse, names what is gone, or is more than a sub-query.
SELECT changes_after(stored)
FROM unnest(ARRAY['', '((', replace(:'same', '(a', '(gone'), replace(:'same', '.t', '.gone'),
                  :'same' || '; DROP TABLE reprinted.other', :'same' || ' FOR UPDATE']) stored;
SELECT count(*) FROM other;

-- A table that only the stored text names is not locked.
BEGIN;
SELECT changes_after(replace(:'same', '.t', '.other'));
SELECT count(*) FROM pg_locks WHERE relation = 'other'::regclass;
COMMIT;

-- Nothing in the stored text runs, not even the constraint of a literal's type.
CREATE FUNCTION noisy(value text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE
AS $$ BEGIN RAISE WARNING 'ran on %', value; RETURN true; END $$;
CREATE DOMAIN checked AS text CHECK (noisy(VALUE));
CREATE OR REPLACE VIEW v AS SELECT b FROM t WHERE c <> '{x}' AND a < 3;
SELECT infine_record('reprinted', 'v') > 0;
SELECT changes_after($$reprinted.t WHERE c <> ('{x}'::reprinted.checked[])[1] AND a < 3$$);
SELECT changes_after($$reprinted.t WHERE reprinted.noisy('{x}')$$);

-- The names inside a sub-query make no difference, but those that it shows do.
CREATE OR REPLACE VIEW v AS SELECT 1 AS b FROM t UNION SELECT b / b FROM t;
SELECT infine_record('reprinted', 'v') > 0;
SELECT changes_after('(SELECT 1 AS b FROM reprinted.t UNION SELECT b / b AS x FROM reprinted.t y) v');
SELECT changes_after('(SELECT 1 AS x FROM reprinted.t UNION SELECT b / b FROM reprinted.t) v');

SELECT infine_forget('reprinted') > 0;
DROP SCHEMA reprinted CASCADE;
