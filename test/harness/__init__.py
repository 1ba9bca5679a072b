"""What the Python tests and the benchmark share: their servers, and queries through psycopg."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
