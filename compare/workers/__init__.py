"""Worker processes under hard limits, and the judging of what they return."""
