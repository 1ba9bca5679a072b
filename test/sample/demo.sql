-- What "make demo" shows, after clinic.sql.
\set ECHO queries
SELECT * FROM infine_discover(
    'SELECT * FROM patients JOIN admissions USING (subject_id) WHERE emergency');
