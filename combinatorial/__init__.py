"""Dynamic programs, T* and the classifier. They share no solving code with the models."""
