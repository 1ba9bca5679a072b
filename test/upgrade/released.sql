-- A database as a user of any release has it. The roles belong to the cluster, and exist already.
CREATE SCHEMA profiling;
CREATE EXTENSION infine SCHEMA profiling;
GRANT USAGE ON SCHEMA profiling TO PUBLIC;

CREATE TABLE public.pairs (a, b) AS VALUES (1, 1), (2, 1), (3, 2);
GRANT SELECT ON pairs TO PUBLIC;
SET ROLE alice;
SELECT infine_record('p', 'pairs');
SET ROLE bob;
SELECT infine_record('p', 'SELECT * FROM pairs WHERE a > 1', 'distinct', 1);
RESET ROLE;
INSERT INTO pairs VALUES (1, 2);
SET ROLE alice;
SELECT infine_record('p', 'pairs');
RESET ROLE;

GRANT USAGE ON TYPE infine_all_profiles TO dashboard;
REVOKE SELECT ON infine_changes FROM PUBLIC;
GRANT SELECT ON infine_changes TO alice, dashboard;
GRANT REFERENCES ON infine_runs, infine_results TO alice;
REVOKE EXECUTE ON FUNCTION infine_check(text, text[], text, text), infine_keys FROM PUBLIC;
GRANT EXECUTE ON FUNCTION infine_check(text, text[], text, text), infine_keys TO alice;

CREATE SCHEMA own;
CREATE VIEW own.discovered AS SELECT * FROM infine_discover('SELECT * FROM pairs WHERE a > 1', max_lhs => 2);
CREATE VIEW own.explained AS SELECT step, operator, subquery, rows FROM infine_explain('pairs');
CREATE VIEW own.checked AS SELECT * FROM infine_check('pairs', '{a}', 'b');
CREATE VIEW own.violations AS SELECT * FROM infine_violations('pairs', ARRAY['a'], 'b');
CREATE VIEW own.keys AS SELECT * FROM infine_keys('pairs');
CREATE VIEW own.fates AS SELECT * FROM infine_base_dependencies('SELECT * FROM pairs WHERE a > 1');
CREATE VIEW own.ranked AS SELECT * FROM infine_rank('pairs', max_error => 0.3);
CREATE VIEW own.diagram AS SELECT infine_diagram('pairs', 'dot');
CREATE VIEW own.latest AS SELECT * FROM infine_latest;
CREATE VIEW own.broken AS SELECT * FROM infine_changes WHERE change = 'broken';
