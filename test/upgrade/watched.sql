-- What a user of 0.2.0 or later adds to released.sql: watches, verdicts and an open alert.
CREATE SCHEMA shop;
CREATE TABLE shop.addresses AS
SELECT i AS id, i % 10 AS zip, 'c' || i % 10 AS city FROM generate_series(1, 100) i;
GRANT USAGE ON SCHEMA shop TO PUBLIC;
GRANT SELECT ON shop.addresses TO PUBLIC;

-- Only the stored search_path finds this table.
SET search_path = shop, profiling;
SET ROLE alice;
SELECT infine_watch('w', 'addresses', suggest => false);
SELECT infine_add_rule('w', 'id'), infine_add_rule('w', 'zip', 'city');
SELECT infine_verify();
SET ROLE bob;
SELECT infine_watch('w', 'SELECT * FROM addresses WHERE id > 1', 'distinct', suggest => false);
SELECT infine_add_rule('w', 'city', 'zip', 0.1);
SELECT infine_verify();
RESET ROLE;
RESET search_path;
UPDATE shop.addresses SET city = 'wrong' WHERE id = 1;
SET ROLE alice;
SELECT infine_verify();
RESET ROLE;

REVOKE SELECT ON infine_alerts FROM PUBLIC;
GRANT SELECT ON infine_alerts TO alice, dashboard;
GRANT REFERENCES ON infine_watches TO alice;
REVOKE EXECUTE ON FUNCTION infine_watch FROM PUBLIC;
GRANT EXECUTE ON FUNCTION infine_watch TO alice;

CREATE VIEW own.rules AS SELECT * FROM infine_rules;
CREATE VIEW own.alerts AS SELECT * FROM infine_alerts;
CREATE VIEW own.verdicts AS SELECT * FROM infine_verdicts;
CREATE VIEW own.named AS SELECT * FROM infine_check('shop.addresses', 'zip, id', 'city');
CREATE VIEW own.traced AS SELECT count(*) FROM infine_trace('shop.addresses', 'zip', 'city');
CREATE VIEW own.entities AS SELECT count(*) FROM infine_entities('shop.addresses');
