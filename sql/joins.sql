-- Every way to join.

-- Person 4 has no team, and nobody is in team 30.
CREATE TABLE people (person int, team int, desk text);
INSERT INTO people VALUES (1, 10, 'east'), (2, 10, 'east'), (3, 20, 'west'), (4, NULL, 'west');
CREATE TABLE teams (team int, floor int);
INSERT INTO teams VALUES (10, 1), (20, 2), (30, 2);

-- An inner join drops both, and each side gains a dependency.
SELECT * FROM infine_discover('SELECT * FROM people JOIN teams USING (team)');

-- NATURAL, ON and a comma list are the same join.
SELECT * FROM infine_discover('SELECT person, floor FROM people NATURAL JOIN teams');
SELECT * FROM infine_discover('SELECT person, floor FROM people p JOIN teams t ON p.team = t.team');
SELECT * FROM infine_discover('SELECT person, floor FROM people p, teams t WHERE p.team = t.team');

-- Outer joins keep one, the other, or both.
SELECT * FROM infine_discover('SELECT team, desk, floor FROM people LEFT JOIN teams USING (team)');
SELECT * FROM infine_discover('SELECT team, desk, floor FROM people RIGHT JOIN teams USING (team)');
SELECT * FROM infine_discover('SELECT team, desk, floor FROM people FULL JOIN teams USING (team)');

-- Padding breaks what held on an input: r has a -> b and {} -> b, and l.k = r.k works one way.
CREATE TABLE l (k int);
INSERT INTO l VALUES (1), (2), (3);
CREATE TABLE r (k int, a int, b int);
INSERT INTO r VALUES (1, NULL, 7);
SELECT * FROM infine_discover('SELECT a, b FROM l LEFT JOIN r USING (k)');
SELECT * FROM infine_discover('SELECT l.k, r.k FROM l LEFT JOIN r ON l.k = r.k');

-- A cross join adds nothing to its inputs' dependencies.
SELECT * FROM infine_discover('SELECT person, desk, t.team, floor FROM people CROSS JOIN teams t');

-- A self-join: colleagues sit together.
SELECT * FROM infine_discover('SELECT x.desk, y.desk FROM people x JOIN people y USING (team)');

-- A join on two columns. Both are needed to reach the other side.
CREATE TABLE slots (day int, hour int, room text);
INSERT INTO slots VALUES (1, 9, 'A'), (1, 10, 'B'), (2, 9, 'B'), (2, 10, 'A');
CREATE TABLE bookings (booking int, day int, hour int);
INSERT INTO bookings VALUES (1, 1, 9), (2, 1, 9), (3, 1, 10), (4, 2, 9), (5, 2, 10);
SELECT * FROM infine_discover('SELECT * FROM bookings JOIN slots USING (day, hour)') WHERE rhs = 'room';

-- A join on any condition has no join columns to infer through.
SELECT * FROM infine_discover($$
    SELECT person, floor FROM people p JOIN teams t ON p.team BETWEEN t.team - 5 AND t.team + 5 $$);

-- Joins nest as written, and a dependency belongs to the lowest one on which it holds.
CREATE TABLE floors (floor int, lift bool);
INSERT INTO floors VALUES (1, false), (2, true), (3, true);
SELECT * FROM infine_discover($$
    SELECT person, t.team, lift
    FROM people p JOIN teams t ON p.team = t.team JOIN floors f ON f.floor = t.floor $$)
WHERE rhs = 'lift';
SELECT * FROM infine_discover($$
    SELECT person, t.team, lift
    FROM people p JOIN (teams t JOIN floors f ON f.floor = t.floor) ON p.team = t.team $$)
WHERE rhs = 'lift';

-- In a comma list, teams comes second, because a condition links it to people.
SELECT * FROM infine_discover($$
    SELECT person, t.floor FROM people p, floors f, teams t
    WHERE p.team = t.team AND f.floor = t.floor $$);

DROP TABLE people, teams, l, r, slots, bookings, floors;
