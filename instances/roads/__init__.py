"""Building instances from a map. Only `build` and `departure` load without the geo extra."""
