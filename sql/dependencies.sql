-- Which dependencies come back, under what names, and in what order.

CREATE TABLE xor (a int, b int, c int);
INSERT INTO xor VALUES (0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0);

-- Only minimal ones: any two of these columns determine the third, and no single one does.
SELECT * FROM infine_discover('SELECT * FROM xor');

-- The query may be a bare name, TABLE, or text as it is pasted.
SELECT count(*) FROM infine_discover('xor');
SELECT count(*) FROM infine_discover('public.XOR');
SELECT count(*) FROM infine_discover('TABLE xor');
SELECT count(*) FROM infine_discover($$ /* all of it */ select * from xor; -- done $$);

-- The left side is in output order. Rows come by its size, then by the right side's position.
CREATE TABLE mixed AS SELECT *, 2 * a + b AS id, 7 AS constant FROM xor;
SELECT lhs, rhs FROM infine_discover('SELECT c, id, b, a, constant FROM mixed');

-- With fewer than two rows, every column is constant.
SELECT * FROM infine_discover('SELECT a, b FROM xor WHERE a = 1 AND b = 1');
SELECT * FROM infine_discover('SELECT a, b FROM xor WHERE a = 2');

-- Names are unquoted. Shared ones take their table's alias, and then their position.
SELECT lhs, rhs FROM infine_discover('SELECT id AS "Row id", a FROM mixed');
SELECT lhs, rhs FROM infine_discover('SELECT m.a, x.a FROM mixed m JOIN xor x ON m.a = x.a');
SELECT lhs, rhs FROM infine_discover('SELECT a, a FROM xor');

-- Values are equal when GROUP BY says so. json has no equality, and is compared as text.
CREATE TABLE spellings (n numeric, f float8, c bpchar, j json);
INSERT INTO spellings VALUES (1.0, 'NaN', 'a', '{"k":1}'), (1.00, 'NaN', 'a  ', '{"k": 1}');
SELECT lhs, rhs FROM infine_discover('spellings');

-- There is no limit at 64 columns. Here 69 are constant, and the 70th determines the 71st.
SELECT format('CREATE TABLE wide AS SELECT %s, n AS c70, n / 2 AS c71 FROM generate_series(1, 4) n',
              string_agg('0 AS c' || i, ', ')) AS create_wide
FROM generate_series(1, 69) i \gset
:create_wide;
SELECT count(*) FROM infine_discover('wide') WHERE lhs = '{}';
SELECT * FROM infine_discover('wide') WHERE lhs <> '{}';

-- A partitioned table and a materialised view are tables.
CREATE TABLE parted (a int, id int) PARTITION BY LIST (a);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES IN (0);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES IN (1);
INSERT INTO parted SELECT a, id FROM mixed;
SELECT * FROM infine_discover('parted');
CREATE MATERIALIZED VIEW stored AS SELECT a, id FROM mixed WHERE a = 1;
SELECT * FROM infine_discover('stored');

DROP MATERIALIZED VIEW stored;
DROP TABLE xor, mixed, spellings, wide, parted;
