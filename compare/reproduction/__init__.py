"""The thesis's evaluation, run again and set beside its figures."""
