"""The models for several buses."""
