-- infine_explain: the steps as a tree, with their rows, coverage and work.
CREATE SCHEMA explain_test;
SET search_path = explain_test, public;
CREATE TABLE patients (id, town) AS VALUES (1, 'Lyon'), (2, 'Lyon'), (3, 'Metz'), (4, 'Nice');
CREATE TABLE stays (id, ward, days) AS
VALUES (1, 'a', 1), (1, 'b', 2), (2, 'a', 2), (3, 'c', 1), (5, 'c', 3), (3, 'c', 0);

CREATE FUNCTION tree(query text) RETURNS TABLE (
    step int, parent int, operator text, subquery text, rows bigint, coverage float8,
    dependencies bigint
) LANGUAGE sql AS $$
    SELECT step, parent, operator, subquery, rows, coverage, dependencies FROM infine_explain(query)
$$;

-- The patients have 2, 1, 1 and 0 stays, and three of the stays' four ids have a patient.
SELECT * FROM tree('SELECT * FROM patients JOIN stays USING (id) WHERE days > 0');

-- PostgreSQL runs this join, and counts for it.
SELECT * FROM tree('SELECT * FROM patients p LEFT JOIN stays s ON s.id = p.id AND days > p.id');

-- Rows are those of the real result. A join without equal columns has no coverage.
SELECT * FROM tree('SELECT DISTINCT town FROM patients, (SELECT DISTINCT ward FROM stays) w');

-- A step that fails by itself has no count.
SELECT operator, rows
FROM tree('SELECT * FROM patients LEFT JOIN (SELECT * FROM stays WHERE 1 / days > 0) s ON false');

-- Each of the paper's algorithms has work at the join, and a table is only mined.
SELECT operator, read_ms > 0 AS was_read, upstage_ms > 0 AS upstaged, infer_ms > 0 AS inferred,
       mine_ms > 0 AS mined, validations > 0 AS was_tested, largest_partial_join,
       peak_bytes > 0 AS held_memory
FROM infine_explain('SELECT * FROM patients JOIN stays USING (id)');

SELECT * FROM infine_explain('patients', nulls => 'some');

SET client_min_messages = warning;
DROP SCHEMA explain_test CASCADE;
