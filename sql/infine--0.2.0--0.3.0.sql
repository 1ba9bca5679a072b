\echo Use "ALTER EXTENSION infine UPDATE TO '0.3.0'" to load this file. \quit
