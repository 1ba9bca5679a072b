-- Which members of a role reach its profiles. PostgreSQL 15 has no options on a membership.
SELECT current_setting('server_version_num')::int < 160000 AS skip \gset
\if :skip
\quit
\endif
\pset format unaligned
\set VERBOSITY sqlstate
SET client_min_messages = warning;
CREATE ROLE regress_owner;
CREATE ROLE regress_neither;
CREATE ROLE regress_inherits;
CREATE ROLE regress_sets;
CREATE ROLE regress_indirect;
GRANT regress_owner TO regress_neither WITH INHERIT FALSE, SET FALSE;
GRANT regress_owner TO regress_inherits WITH INHERIT TRUE, SET FALSE;
GRANT regress_owner TO regress_sets WITH INHERIT FALSE, SET TRUE;
GRANT regress_neither TO regress_indirect;
CREATE TEMP VIEW seen WITH (security_invoker) AS
SELECT (SELECT count(*) FROM infine_runs) AS runs, (SELECT count(*) FROM infine_results) AS results;
GRANT SELECT ON seen TO PUBLIC;
SET ROLE regress_owner;
SELECT count(infine_record(profile, 'SELECT 1')) FROM unnest('{a,b}'::text[]) profile;
SET ROLE regress_neither;
TABLE seen;
SELECT infine_forget('a', 'regress_owner');
SET ROLE regress_indirect;
TABLE seen;
SELECT infine_forget('a', 'regress_owner');
SET ROLE regress_inherits;
TABLE seen;
SELECT infine_forget('a', 'regress_owner');
SET ROLE regress_sets;
TABLE seen;
SELECT infine_forget('b', 'regress_owner');
RESET ROLE;
DROP ROLE regress_owner, regress_neither, regress_inherits, regress_sets, regress_indirect;
-- Other tests print their run_id.
SELECT setval('infine_runs_run_id_seq', 1, false);
