-- What "make demo" shows, after the samples are loaded.
\pset footer off
\echo
\echo 'InFine has read the sample view "sales", which joins four tables.'
\echo
\echo '1. What is it made of? The first key identifies a row. Each key determines its'
\echo '   columns, and "rows" counts its values.'
SELECT key, columns, rows FROM infine_entities('sales');
\echo '2. A row should be an order, but some orders come twice. Which join does that?'
SELECT detail FROM infine_trace('sales', 'order_id') WHERE verdict = 'breaks' \gset
\echo '  ' :detail
\echo
\echo '3. Which cells look wrong?'
SELECT format('%s is %s in %s, at %s', column_name, value, source, source_key) AS cell, reason
FROM infine_suspects('sales') \gset
\echo '  ' :cell
\echo '  ' :reason
\echo
\echo 'To mend both in ten minutes, type "make psql" and follow docs/tutorial.md.'
