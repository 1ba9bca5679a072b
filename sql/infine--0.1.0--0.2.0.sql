\echo Use "ALTER EXTENSION infine UPDATE TO '0.2.0'" to load this file. \quit
