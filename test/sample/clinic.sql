-- An invented clinic. Its emergency admissions, joined to its patients, show all six kinds of
-- provenance. Each comment names the row that keeps a dependency from holding any earlier.

SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS infine;
RESET client_min_messages;

CREATE TABLE patients (
    subject_id integer PRIMARY KEY,
    town       text NOT NULL,
    doctor     text NOT NULL
);

INSERT INTO patients VALUES
    (1, 'Ashby',  'Okafor'),
    (2, 'Ashby',  'Okafor'),
    (3, 'Ashby',  'Lindqvist'),
    (4, 'Brook',  'Moreau'),
    (5, 'Brook',  'Moreau'),
    (6, 'Calder', 'Tanaka'),
    -- Moved, and kept her doctor. She was never admitted, so the join has doctor -> town.
    (7, 'Brook',  'Okafor');

CREATE TABLE admissions (
    admission_id integer PRIMARY KEY,
    subject_id   integer REFERENCES patients,
    emergency    boolean NOT NULL,
    ambulance    text,
    diagnosis    text NOT NULL,
    ward         text NOT NULL
);

-- Ambulances come from the station nearest the town. Only the join can show town -> ambulance.
INSERT INTO admissions VALUES
    (101, 1,    true,  'North', 'angina',     'cardiac'),
    (102, 1,    true,  'North', 'asthma',     'chest'),
    (103, 2,    true,  'North', 'angina',     'cardiac'),
    (104, 3,    true,  'North', 'angina',     'cardiac'),
    (105, 3,    true,  'North', 'arrhythmia', 'cardiac'),
    (106, 3,    true,  'North', 'angina',     'cardiac'),
    (107, 4,    true,  'South', 'angina',     'cardiac'),
    (108, 4,    true,  'South', 'pneumonia',  'chest'),
    (109, 5,    true,  'South', 'asthma',     'chest'),
    (110, 6,    true,  'South', 'asthma',     'chest'),
    -- A planned stay, with no ambulance. Without it, subject_id -> ambulance.
    (111, 2,    false, NULL,    'angina',     'cardiac'),
    -- Not identified, and kept under observation. The join drops him: diagnosis -> ward.
    (112, NULL, true,  'South', 'asthma',     'observation');
