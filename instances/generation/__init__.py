"""Seeded instances: each kind, and the series that ``generate`` makes of them."""
