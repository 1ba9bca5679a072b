-- All that the catalogs say about the extension's objects, whichever they are, without OIDs.
SET search_path = '';
WITH extension AS (SELECT * FROM pg_extension WHERE extname = 'infine'),
members AS (
    SELECT classid, objid FROM pg_depend, extension
    WHERE deptype = 'e' AND refclassid = 'pg_extension'::regclass AND refobjid = extension.oid),
relations AS (SELECT objid AS relation FROM members WHERE classid = 'pg_class'::regclass)
SELECT jsonb_build_array(extversion, extrelocatable, extconfig::regclass[], extcondition)
FROM extension
UNION ALL
SELECT jsonb_build_array(pg_describe_object(classid, objid, 0),
                         obj_description(objid, (SELECT relname FROM pg_class WHERE oid = classid)))
FROM members
UNION ALL
SELECT jsonb_build_array(pg_get_functiondef(oid), proacl)
FROM pg_proc JOIN members ON (classid, objid) = (tableoid, oid)
UNION ALL
SELECT jsonb_build_array(oid::regtype, typtype, typacl,
                         ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = pg_type.oid
                               ORDER BY enumsortorder))
FROM pg_type JOIN members ON (classid, objid) = (tableoid, oid)
UNION ALL
SELECT jsonb_build_array(oid::regclass, relkind, relpersistence, relrowsecurity, relforcerowsecurity,
                         relreplident, reloptions, relacl, pg_get_viewdef(oid))
FROM pg_class JOIN relations ON relation = oid
UNION ALL
SELECT jsonb_build_array(attrelid::regclass, attnum, attname, format_type(atttypid, atttypmod),
                         attcollation::regcollation, attnotnull, attacl,
                         pg_get_expr(adbin, adrelid), col_description(attrelid, attnum))
FROM pg_attribute JOIN relations ON relation = attrelid AND attnum > 0
LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
UNION ALL
SELECT to_jsonb(pg_get_indexdef(indexrelid)) FROM pg_index JOIN relations ON relation = indrelid
UNION ALL
SELECT jsonb_build_array(conrelid::regclass, conname, pg_get_constraintdef(oid))
FROM pg_constraint JOIN relations ON relation = conrelid
UNION ALL
SELECT to_jsonb(pg_get_triggerdef(oid)) FROM pg_trigger JOIN relations ON relation = tgrelid
UNION ALL
SELECT to_jsonb(pg_sequence) - 'seqrelid' FROM pg_sequence JOIN relations ON relation = seqrelid
UNION ALL
SELECT jsonb_build_array(polrelid::regclass, polname, polcmd, polpermissive, polroles::regrole[],
                         pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid))
FROM pg_policy JOIN relations ON relation = polrelid
UNION ALL
-- pg_dump leaves out the grants that are listed here.
SELECT jsonb_build_array(pg_describe_object(classoid, objoid, objsubid), initprivs)
FROM pg_init_privs JOIN members ON (classid, objid) = (classoid, objoid)
ORDER BY 1;
