"""Solve the clustered Dial-a-Ride problem in independent ways, and compare them."""
