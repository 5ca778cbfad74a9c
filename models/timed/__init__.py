"""Times in the models: their own schedule test, preprocessing, first tour and event ILP."""
