"""The dynamic program for one bus with times. docs/timed-dp.md gives the reasons."""
