#!/usr/bin/env bash
# What "make psql" runs: loads the samples, and opens a prompt.
set -euo pipefail

sample=$(dirname "$0")
psql -X -q -v ON_ERROR_STOP=1 -f "$sample/clinic.sql" -f "$sample/shop.sql"
echo 'The samples are loaded, on a server that ends with this prompt. Follow docs/tutorial.md, or try:'
echo "SELECT key, columns, rows FROM infine_entities('sales');"
exec psql
