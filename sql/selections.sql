-- WHERE: selections, semi-joins and anti-joins, and the step to which each condition goes.
\set ECHO none
\i test/sample/clinic.sql
\set ECHO all

-- Dropping a row can make a dependency hold. What held before stays "base".
SELECT * FROM infine_discover('SELECT * FROM patients WHERE subject_id < 7');

-- Conditions are split at AND, and each goes to the lowest step that has its columns.
SELECT * FROM infine_discover($$
    SELECT town, doctor, emergency FROM patients p JOIN admissions a USING (subject_id)
    WHERE p.town = 'Ashby' AND a.emergency $$);

-- So do those in the ON of an inner join.
SELECT * FROM infine_discover($$
    SELECT emergency FROM patients p JOIN admissions a ON p.subject_id = a.subject_id AND a.emergency $$);

-- One on a USING column goes left.
SELECT * FROM infine_discover($$
    SELECT town, doctor FROM patients JOIN admissions USING (subject_id) WHERE subject_id <= 2 $$);

-- None goes into a side that an outer join pads.
SELECT * FROM infine_discover($$
    SELECT emergency FROM patients p LEFT JOIN admissions a USING (subject_id) WHERE a.emergency $$);

-- The ON of an outer join stays with the join.
SELECT * FROM infine_discover($$
    SELECT ward, diagnosis
    FROM patients p LEFT JOIN admissions a ON p.subject_id = a.subject_id AND a.ward = 'chest' $$);

-- EXISTS and IN are semi-joins.
SELECT * FROM infine_discover($$
    SELECT town, doctor FROM patients p
    WHERE EXISTS (SELECT FROM admissions a WHERE a.subject_id = p.subject_id) $$);
SELECT * FROM infine_discover($$
    SELECT town, doctor FROM patients WHERE subject_id IN (SELECT subject_id FROM admissions) $$);

-- NOT EXISTS is an anti-join, above the selection. It drops patient 1, and leaves 2 and 7.
SELECT * FROM infine_discover($$
    SELECT subject_id, town FROM patients p
    WHERE doctor = 'Okafor'
      AND NOT EXISTS (SELECT FROM admissions a WHERE a.subject_id = p.subject_id AND ward = 'chest') $$);

-- Under OR, a sub-query is part of an ordinary condition.
SELECT * FROM infine_discover($$
    SELECT town, doctor FROM patients
    WHERE town = 'Ashby' OR subject_id IN (SELECT subject_id FROM admissions) $$);

DROP TABLE patients, admissions;
