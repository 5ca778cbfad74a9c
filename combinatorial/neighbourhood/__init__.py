"""A large-neighbourhood search for fleets, and the bound that comes with it."""
