-- Views, sub-selects and WITH queries are opened, and their steps take their place.
\set ECHO none
\i test/sample/clinic.sql
\set ECHO all

CREATE VIEW emergencies AS SELECT * FROM admissions WHERE emergency;
CREATE VIEW callouts AS
    SELECT subject_id, town, ambulance FROM patients JOIN emergencies USING (subject_id);

-- The same three dependencies, each from its own step, however the query is nested.
SELECT * FROM infine_discover('callouts');
SELECT * FROM infine_discover($$
    SELECT subject_id, town, ambulance
    FROM patients JOIN (SELECT * FROM admissions WHERE emergency) e USING (subject_id) $$);
SELECT * FROM infine_discover($$
    WITH e AS (SELECT * FROM admissions WHERE emergency)
    SELECT subject_id, town, ambulance FROM patients JOIN e USING (subject_id) $$);

-- DISTINCT and ORDER BY are not steps.
SELECT * FROM infine_discover('SELECT DISTINCT subject_id, town FROM patients ORDER BY town');

-- Expressions are a step above the others. Plain columns pass through it.
SELECT * FROM infine_discover('SELECT subject_id, town, length(town) AS letters FROM patients');

-- So do conditions on plain columns.
SELECT * FROM infine_discover($$
    SELECT * FROM (SELECT town, upper(doctor) AS shouted FROM patients) s WHERE town = 'Ashby' $$);

-- A view stays closed, as a table, if it is a security barrier,
ALTER VIEW callouts SET (security_barrier);
SELECT * FROM infine_discover('callouts');
ALTER VIEW callouts RESET (security_barrier);

-- or if the caller may not read its tables.
CREATE ROLE regress_infine_reader;
GRANT SELECT ON callouts TO regress_infine_reader;
SET ROLE regress_infine_reader;
SELECT * FROM infine_discover('callouts');
RESET ROLE;

DROP VIEW callouts, emergencies;
DROP TABLE patients, admissions;
DROP ROLE regress_infine_reader;
