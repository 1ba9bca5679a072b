-- What infine_report says. test/report checks how it looks.
\pset format unaligned
\pset tuples_only on
CREATE SCHEMA reported;
SET infine.progress_interval = 0;
SET search_path = reported, public;
\set ECHO none
\i test/sample/shop.sql
\set ECHO all
CREATE FUNCTION lines(page text, pattern text) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT line FROM regexp_split_to_table(replace(replace(regexp_replace(
        regexp_replace(regexp_replace(page, '<head>.*</head>', ''), '<svg class="narrow".*?</svg>', '', 'g'),
        '<[^>]*>', '', 'g'), '&#39;', $q$'$q$), '&#62;', '>'), '\n') line
    WHERE line ~ pattern AND line !~ 'InFine report' $$;

SELECT lines(infine_report('sales'), '\S');
SELECT lines(infine_report('SELECT city, count(*) FROM sales WHERE quantity > 5 GROUP BY city'), 'rows$|drops|merges|^The result');
SELECT lines(infine_report('SELECT city FROM sales'), '^The result');
SELECT lines(infine_report('SELECT FROM sales WHERE false'), '^The result|too few');

-- A volatile query runs once.
CREATE FUNCTION noisy() RETURNS SETOF int LANGUAGE plpgsql AS $$
BEGIN
    RAISE NOTICE 'running';
    RETURN QUERY SELECT generate_series(1, 50);
END $$;
SELECT lines(infine_report('SELECT n, n % 5 AS m FROM noisy() n'), '^The result');

-- A part that passes a limit is left out.
CREATE TABLE tall AS SELECT n, n % 500 AS k, n % 500 * 7 % 91 AS v FROM generate_series(1, 100000) n;
SET infine.max_memory = '1MB';
SELECT lines(infine_report('tall'), '^The result|^Left out|^key|sample');
SET infine.strategy = memory;
SELECT lines(infine_report('tall'), '^The result|^Left out|^key|rows$');
RESET ALL;

SET client_min_messages = warning;
DROP SCHEMA reported CASCADE;
