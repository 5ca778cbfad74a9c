"""From an OpenStreetMap file to the roads that one bus may drive."""
