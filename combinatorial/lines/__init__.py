"""Bounds along a line of villages, and the proofs that go block by block."""
