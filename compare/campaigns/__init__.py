"""Timing campaigns, here or on a cluster, and the store that keeps their runs."""
