"""A store's runs as tables and figures."""
