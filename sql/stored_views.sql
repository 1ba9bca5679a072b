-- A stored view means what it meant when it was created, whatever its text would mean today.
SET client_min_messages = warning;
\set ECHO none
\i test/regress/checks.sql
\set ECHO all
\pset tuples_only on
\pset format unaligned
CREATE SCHEMA stored;
CREATE SCHEMA stored_types;
CREATE EXTENSION citext SCHEMA stored_types;
SET search_path = stored, public, stored_types;

-- A row-valued IN whose operators are no longer on the search_path
CREATE TABLE users (org int, mail citext, x int, y int);
CREATE TABLE allowed (org int, mail citext);
INSERT INTO users VALUES (1, 'a@x', 1, 1), (1, 'B@x', 1, 2), (1, 'c@x', 2, 3);
INSERT INTO allowed VALUES (1, 'a@x'), (1, 'b@x'), (1, 'c@x');
CREATE VIEW mail_last AS SELECT x, y FROM users WHERE (org, mail) IN (SELECT org, mail FROM allowed);
CREATE VIEW mail_first AS SELECT x, y FROM users WHERE (mail, org) IN (SELECT mail, org FROM allowed);
SET search_path = stored, public;
SELECT pg_temp.answer('mail_last'), pg_temp.agrees('TABLE mail_last');
SELECT pg_temp.answer('mail_first'), pg_temp.agrees('TABLE mail_first');

-- A function's row type gains a column where the ordinality was, of another type or the same.
CREATE TABLE narrow (a, c) AS VALUES (1, 1), (2, 1), (3, 2);
CREATE TABLE wide AS TABLE narrow;
CREATE FUNCTION narrow_rows() RETURNS SETOF narrow STABLE LANGUAGE sql AS 'TABLE narrow';
CREATE FUNCTION wide_rows() RETURNS SETOF wide STABLE LANGUAGE sql AS 'TABLE wide';
CREATE VIEW narrow_numbered AS SELECT c, n FROM narrow_rows() WITH ORDINALITY z (a, c, n);
CREATE VIEW wide_numbered AS SELECT c, n FROM wide_rows() WITH ORDINALITY z (a, c, n);
ALTER TABLE narrow ADD e int DEFAULT 7;
ALTER TABLE wide ADD e bigint DEFAULT 7;
SELECT pg_temp.answer('narrow_numbered'), pg_temp.agrees('TABLE narrow_numbered');
SELECT pg_temp.answer('wide_numbered'), pg_temp.agrees('TABLE wide_numbered');

-- A later cast
CREATE TYPE mood AS ENUM ('a', 'b', 'c');
CREATE TABLE moods (m mood, x int);
INSERT INTO moods VALUES ('a', 1), ('b', 2), ('c', 3);
CREATE VIEW spelled AS SELECT m::text AS t, x FROM moods;
CREATE FUNCTION mood_text(mood) RETURNS text IMMUTABLE LANGUAGE sql AS $$ SELECT ($1 = 'a')::text $$;
CREATE CAST (mood AS text) WITH FUNCTION mood_text(mood);
SELECT pg_temp.answer('spelled'), pg_temp.agrees('TABLE spelled');

-- A later implicit cast, which makes the equality of an enum ambiguous
CREATE TYPE hue AS ENUM ('red', 'blue');
CREATE TABLE hues (h hue, x int);
INSERT INTO hues VALUES ('red', 1), ('red', 2), ('blue', 3);
CREATE VIEW same_hue AS SELECT l.x, r.h FROM hues l JOIN hues r ON l.h = r.h;
CREATE CAST (hue AS text) WITH INOUT AS IMPLICIT;
SELECT pg_temp.answer('same_hue'), pg_temp.agrees('TABLE same_hue');

-- A later operator, which USING would find for these columns
CREATE TABLE codes (k varchar(12), x int);
INSERT INTO codes VALUES ('a', 1), ('a', 2), ('b', 3);
CREATE VIEW same_code AS SELECT l.x AS lx, r.x AS rx, k FROM codes l JOIN codes r USING (k);
CREATE FUNCTION never(varchar, varchar) RETURNS boolean IMMUTABLE LANGUAGE sql AS 'SELECT false';
CREATE OPERATOR = (FUNCTION = never, LEFTARG = varchar, RIGHTARG = varchar);
SELECT subquery, rows FROM infine_explain('same_code') WHERE parent IS NULL;
SELECT pg_temp.answer('same_code'), pg_temp.agrees('TABLE same_code');

-- A later overload, which makes the call's text ambiguous
CREATE FUNCTION f(int) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT $1 % 2';
CREATE VIEW parities AS SELECT x, f(x) FROM moods;
CREATE FUNCTION f(int, int DEFAULT 2) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT $1 % $2';
SELECT pg_temp.answer('parities'), pg_temp.agrees('TABLE parities');

-- A view whose text is still faithful stays open when its tables gain or rename a column.
CREATE TABLE l (k, a) AS VALUES (1, 1), (2, 1), (3, 2);
CREATE TABLE r (k, b) AS VALUES (1, 1), (2, 2), (3, 2);
CREATE VIEW joined AS SELECT * FROM l JOIN r USING (k);
ALTER TABLE l ADD later int DEFAULT 7;
SELECT * FROM infine_discover('joined', max_lhs => 1);
ALTER TABLE r ADD a int DEFAULT 7;
ALTER TABLE r RENAME b TO renamed;
SELECT * FROM infine_discover('joined', max_lhs => 1);
SELECT pg_temp.agrees('TABLE joined');

DROP SCHEMA stored, stored_types CASCADE;
