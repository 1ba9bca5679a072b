-- Databases whose encoding is not UTF8.
\pset tuples_only on
\pset format unaligned
\set original :DBNAME
CREATE DATABASE regression_infine_latin1 TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C';
CREATE DATABASE regression_infine_ascii TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C';
CREATE DATABASE regression_infine_win1252 TEMPLATE template0 ENCODING 'WIN1252' LOCALE 'C';
CREATE DATABASE regression_infine_euc_jp TEMPLATE template0 ENCODING 'EUC_JP' LOCALE 'C';
CREATE DATABASE regression_infine_mule TEMPLATE template0 ENCODING 'MULE_INTERNAL' LOCALE 'C';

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
-- Text that is cut short keeps its UTF-8 characters whole, or the client could not be sent it.
\set cities 'CREATE TABLE cities AS SELECT i AS id, i % 20 AS zip, md5((i % 20)::text) AS city FROM generate_series(1, 300) i'
\set wrong_city 'SELECT substring(infine_report(\'cities\') FROM \'Odd(.*?)vila\')'
:cities;
UPDATE cities SET city = 'a' || repeat('é', 40) WHERE zip = 1 AND id > 1;
SELECT reason FROM infine_suspects('cities');
SELECT infine_diagram(format('cities WHERE city <> %L', repeat('€', 40))) ~ '€';
-- A byte that is no Unicode character shows as U+FFFD.
UPDATE cities SET city = E'Odd\xC3\xA9\xFFvila' WHERE id = 2;
:wrong_city;

\connect regression_infine_win1252
SET client_encoding = 'UTF8';
CREATE EXTENSION infine;
:cities;
UPDATE cities SET city = E'Odd\xC3\x81\x80vila' WHERE id = 1;
:wrong_city;
SELECT holds FROM infine_check('SELECT id AS "Owner’s", zip AS "a b" FROM cities', 'Owner''s', '“a b”');

\connect regression_infine_euc_jp
SET client_encoding = 'UTF8';
CREATE EXTENSION infine;
:cities;
UPDATE cities SET city = E'Odd\xA4\xA2\xA9\xA1\xA4\xA2vila' WHERE id = 1;
:wrong_city;

\connect -reuse-previous=on 'dbname=regression_infine_mule client_encoding=SQL_ASCII'
CREATE EXTENSION infine;
:cities;
UPDATE cities SET city = E'Odd\x81\xE9vila' WHERE id = 1;
:wrong_city;

\connect :original
DROP DATABASE regression_infine_win1252;
DROP DATABASE regression_infine_euc_jp;
DROP DATABASE regression_infine_mule;
DROP DATABASE regression_infine_latin1;
DROP DATABASE regression_infine_ascii;
