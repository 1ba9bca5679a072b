-- What the extension declares about its objects.
\pset format unaligned
CREATE TEMP VIEW members AS
SELECT classid, objid FROM pg_depend
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'infine');

SELECT proname, provolatile, proparallel, prosecdef,
       obj_description(oid, 'pg_proc') IS NOT NULL AS has_comment
FROM pg_proc JOIN members ON (classid, objid) = (tableoid, oid) ORDER BY 1;

SELECT relname, relkind, relrowsecurity, reloptions,
       obj_description(oid, 'pg_class') IS NOT NULL AS has_comment,
       ARRAY(SELECT attname FROM pg_attribute
             WHERE attrelid = oid AND attnum > 0 AND relkind <> 'S'
               AND col_description(oid, attnum) IS NULL) AS columns_without_comment
FROM pg_class JOIN members ON (classid, objid) = (tableoid, oid) ORDER BY 1;
