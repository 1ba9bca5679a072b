-- Checks of which values count as equal. They are created in the current schema.

-- A query's values fall into its classes exactly if each column determines the other.
CREATE FUNCTION classes_hold(query text) RETURNS boolean LANGUAGE sql AS $$
    SELECT count(*) = 2 FROM infine_discover(query) WHERE cardinality(lhs) = 1
$$;

-- SQL must find the same classes: when it proves them, and when it lists the values.
CREATE FUNCTION classes_hold_in_sql(query text, classes bigint) RETURNS boolean LANGUAGE sql
SET infine.strategy = database SET infine.sample_rows = 2 AS $$
    SELECT classes_hold(query) AND count(*) = classes AND every(jsonb_array_length(examples) = row_count)
    FROM infine_violations(query, '{}', 'value', max_examples => NULL)
$$;

-- Each class lists ways to write one value, between bars. Every row is stored twice.
CREATE FUNCTION compares(type text, VARIADIC classes text[]) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
    holds boolean;
BEGIN
    EXECUTE format('CREATE TABLE sample AS
                    SELECT spelling::%s AS value, class
                    FROM unnest($1 || NULL::text) WITH ORDINALITY c (spellings, class),
                         regexp_split_to_table(coalesce(spellings, ''null''), ''\|'') written,
                         nullif(written, ''null'') spelling, generate_series(1, 2)', type)
    USING classes;
    holds := classes_hold('sample') AND classes_hold_in_sql('sample', cardinality(classes) + 1);
    DROP TABLE sample;
    RETURN holds;
END $$;

-- If exactly the rows of one class meet, the two sides' classes determine each other.
CREATE FUNCTION joins(left_type text, right_type text, left_values text[], right_values text[])
RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    definition CONSTANT text := 'CREATE TABLE %I AS SELECT spelling::%s AS value, class
                                 FROM unnest($1) WITH ORDINALITY c (spelling, class)';
    holds boolean;
BEGIN
    EXECUTE format(definition, 'l', left_type) USING left_values;
    EXECUTE format(definition, 'r', right_type) USING right_values;
    holds := classes_hold('SELECT l.class, r.class FROM l LEFT JOIN r ON l.value = r.value');
    DROP TABLE l, r;
    RETURN holds;
END $$;
