-- The six kinds of provenance, on the sample clinic.
\set ECHO none
\i test/sample/clinic.sql
\set ECHO all

CREATE TABLE answer AS SELECT * FROM infine_discover(
    'SELECT * FROM patients JOIN admissions USING (subject_id) WHERE emergency');
TABLE answer;

-- Each sub-query runs, and gives its step's rows: 12 admissions, 11 emergencies, 10 identified.
SELECT DISTINCT format('SELECT count(*) FROM %s', subquery) COLLATE "C" FROM answer ORDER BY 1 \gexec

-- Sub-queries keep the query's aliases.
SELECT * FROM infine_discover($$
    SELECT p.town, p.doctor, a.subject_id, a.ambulance
    FROM patients p JOIN admissions a ON a.subject_id = p.subject_id
    WHERE a.emergency $$);

-- A name is qualified when the search path does not find it.
CREATE SCHEMA "Annex";
CREATE TABLE "Annex"."Ward list" AS SELECT DISTINCT diagnosis, ward FROM admissions
    WHERE subject_id IS NOT NULL;
SELECT * FROM infine_discover('"Annex"."Ward list"');
SET search_path = public, "Annex";
SELECT * FROM infine_discover('"Annex"."Ward list"');
RESET search_path;

DROP TABLE answer, patients, admissions, "Annex"."Ward list";
DROP SCHEMA "Annex";
