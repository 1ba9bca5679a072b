-- infine_violations shows json that jsonb cannot hold as its text.
\pset tuples_only on
\pset format unaligned
CREATE DOMAIN document AS json;
CREATE TYPE filed AS (n int, body document);
CREATE TABLE js (a, b, j) AS
VALUES (1, 1, '{"x":"\u0000"}'::json), (1, 2, '"\ud83d"'), (1, 3, '"\uDE00\ud83d"'), (1, 4, '"\\\u0000"'),
       (1, 5, '"\\u0000"'), (1, 6, '"\uD83D\ude00\u0041"'), (1, 7, '{"y": [1]}'), (1, 8, NULL);
SELECT examples FROM infine_violations('js', '{a}', 'b');
SELECT rhs_value FROM infine_violations('js', '{a}', 'j');
SELECT DISTINCT group_id, lhs_values FROM infine_violations('SELECT j, n FROM js, generate_series(1, 2) n', '{j}', 'n')
ORDER BY 1;

CREATE VIEW nested AS
SELECT a, j::document AS d, ARRAY[j] AS list, ARRAY[ROW(a, j)::filed] AS files FROM js WHERE b IN (1, 7);
SELECT rhs_value, examples FROM infine_violations('nested', '{a}', 'files');
SELECT examples FROM infine_violations('SELECT b, ROW(j) FROM js WHERE b IN (1, 7)', '{}', 'b');

DROP VIEW nested;
DROP TABLE js;
DROP TYPE filed;
DROP DOMAIN document;
