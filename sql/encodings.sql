-- Databases whose encoding is not UTF8.
\pset tuples_only on
\pset format unaligned
\set original :DBNAME
CREATE DATABASE regression_infine_latin1 TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C';
CREATE DATABASE regression_infine_ascii TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C';

\connect regression_infine_latin1
SET client_encoding = 'UTF8';
CREATE EXTENSION infine;
CREATE TABLE "Cafés" (clé, thé) AS VALUES (1, 'é'), (2, 'é'), (3, 'É'), (4, 'ÿ');
SELECT * FROM infine_discover('"Cafés"');
SELECT * FROM infine_discover($$ SELECT à.thé, ù.thé FROM "Cafés" à JOIN "Cafés" ù USING (clé) WHERE à.thé = 'é' $$);
SELECT * FROM infine_discover($$ /* é */ SELECT thé, count(*) AS "n°" FROM "Cafés" GROUP BY 1; -- é $$);
SELECT * FROM infine_discover('SELECT clé, café FROM "Cafés"');
-- A UTF-8 file's byte-order mark, read as LATIN1
SELECT * FROM infine_discover(E'\xEF\xBB\xBFTABLE "Cafés"');

\connect regression_infine_ascii
SET client_encoding = 'UTF8';
CREATE EXTENSION infine;
CREATE TABLE "Cafés" (clé, thé) AS VALUES (1, 'é'), (2, 'é'), (3, E'\xE9'), (4, E'\xFF');
SELECT * FROM infine_discover('"Cafés"');
SELECT * FROM infine_discover(E'\xEF\xBB\xBFTABLE "Cafés"');
-- Bytes that are no text in any encoding of the client, in a name and in a constant
SELECT convert_to(rhs, 'SQL_ASCII'), kind, strpos(subquery, E'\'\xFF\'') > 0
FROM infine_discover(E'SELECT thé AS \xE9, clé FROM "Cafés" WHERE thé <> \'\xFF\' AND clé < 3');

\connect :original
DROP DATABASE regression_infine_latin1;
DROP DATABASE regression_infine_ascii;
