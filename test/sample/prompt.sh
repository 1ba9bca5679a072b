#!/usr/bin/env bash
# What "make psql" runs: loads the sample clinic, shows the first example, and opens a prompt.
set -euo pipefail

sample=$(dirname "$0")
psql -X -q -v ON_ERROR_STOP=1 -f "$sample/clinic.sql"
echo 'The tables patients and admissions are loaded, on a server that ends with this prompt. Try:'
sed -n '/^SELECT/,$p' "$sample/demo.sql"
exec psql
