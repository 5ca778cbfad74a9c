"""Running methods and comparing them: registry, workers, agreement, campaigns, policy."""
