"""The PuLP and OR-Tools models. They share no solving code with the dynamic programs."""
