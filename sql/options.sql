-- The arguments nulls and max_lhs.

CREATE TABLE t (a int UNIQUE, b int);
INSERT INTO t VALUES (NULL, 1), (NULL, 2), (5, 3);

-- By default the two NULLs agree, so a determines nothing, although it is UNIQUE.
SELECT * FROM infine_discover('t');
SELECT * FROM infine_discover('t', nulls => 'equal');

-- As in a UNIQUE constraint, a row with a NULL on the left can agree with no other.
SELECT * FROM infine_discover('t', nulls => 'distinct');

-- On the right, NULL is always a value: a is constant here.
SELECT * FROM infine_discover('SELECT * FROM t WHERE b < 3', nulls => 'distinct');

-- max_lhs keeps the dependencies with at most so many columns on the left.
CREATE TABLE sums AS
    SELECT a, b, a # b AS parity, a * 10 AS tens, 0 AS zero
    FROM generate_series(0, 1) a, generate_series(0, 1) b;
SELECT lhs, rhs FROM infine_discover('sums', max_lhs => 0);
SELECT lhs, rhs FROM infine_discover('sums', max_lhs => 1);
SELECT lhs, rhs FROM infine_discover('sums', max_lhs => 2);
SELECT count(*) FROM infine_discover('sums', max_lhs => NULL);

DROP TABLE t, sums;
