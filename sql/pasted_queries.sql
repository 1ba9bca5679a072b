-- Queries as people paste them.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE TABLE t (a, b) AS VALUES (1, 1), (2, 1), (3, 2);

-- Letter case, comments, semicolons, line ends and byte-order marks
SELECT d.*, count(*)
FROM (VALUES ('sElEcT A, T.b FrOm T'), ('T'), (' Public . "t" ; '), ('table t;;'), (';TABLE t'),
             ('((TABLE t))'), ('t -- the table'), ('/* a /* nested; */ comment */ t'),
             (E'-- head;\nSELECT a, -- first\n b FROM t -- no line end'),
             (E'SELECT * FROM t; -- tail\n/* more */\n'),
             (E'-- head\r\nSELECT a,\r\n\tb\r\nFROM t;\r\n'), (E'-- head\rTABLE t\r'),
             (E'\uFEFFSELECT * FROM t'), (E'\uFEFFt'), (E'\uFEFF-- é\r\nTABLE t;\r\n')) v (query),
     infine_discover(query) d
GROUP BY 1, 2, 3, 4;

-- An opaque query runs from its own text.
SELECT pg_temp.answer(query), count(*)
FROM (VALUES ('TABLE t LIMIT 5 -- tail'), ('TABLE t LIMIT 5; -- tail'), ('; /* é */ TABLE t LIMIT 5 ;'),
             (E'\uFEFFTABLE t\r\nLIMIT 5;\r\n'),
             ($q$SELECT * FROM t WHERE ';--' <> $$/*$$ LIMIT 5;$q$)) v (query)
GROUP BY 1;

-- Names come unquoted, and are quoted in the sub-query.
CREATE TABLE "Odd ""One""; --" ("select", "a, b", "größe", "日本語") AS
VALUES (1, 1, 0, 'x'), (2, 1, 0, 'x'), (3, 2, 0, 'y');
SELECT * FROM infine_discover('"Odd ""One""; --"');
SELECT * FROM infine_discover($$
    SELECT U&"\65E5\672C\8A9E", "a, b" + größe AS "it's  {%s}" FROM "Odd ""One""; --" "from"
    WHERE "日本語" <> E'two  spaces\\' $$);
SELECT pg_temp.agrees(E'SELECT "line\nbreak".* FROM t "line\nbreak" ("c2", "c1") WHERE c1 = 1');

-- Shared names take their alias, and then their position.
SELECT pg_temp.answer('SELECT x.b, y.b FROM t x JOIN t y USING (a)');
SELECT pg_temp.answer('SELECT b, b FROM t');
SELECT pg_temp.answer('SELECT a + 1, b + 1 FROM t');
SELECT pg_temp.answer('SELECT max(a), max(b) FROM t GROUP BY a');
SELECT pg_temp.answer('SELECT * FROM (SELECT a AS n, b AS n FROM t) s');
SELECT pg_temp.answer('SELECT x.b, y.b, 0 AS "x.b" FROM t x JOIN t y USING (a)');

-- Names of 63 bytes are not cut when they are qualified or numbered.
SELECT repeat('n', 63) AS long, repeat('é', 31) AS accented \gset
CREATE TABLE :long (:long, :accented) AS TABLE t;
SELECT lhs = ARRAY[:'long'], rhs = :'accented', subquery = :'long' FROM infine_discover(:'long' || 'cut');
SELECT octet_length(lhs[1]), octet_length(rhs)
FROM infine_discover(format('SELECT %1$I.%1$I, x.%1$I FROM %1$I JOIN %1$I x USING (%2$I) WHERE x.%1$I > 1',
                            :'long', :'accented'));
SELECT count(DISTINCT subquery), bool_and(pg_temp.agrees(query))
FROM unnest(ARRAY[:'long', :'accented']) name,
     format('SELECT * FROM (SELECT a %1$I, b %1$I FROM t LIMIT 5) %1$I, (SELECT * FROM t %1$I, t) s
             WHERE true', name) query,
     infine_discover(query);

DROP TABLE t, "Odd ""One""; --", :long;
