def pytest_collection_modifyitems(items):
    """The manual's pages take longest. Left to the end, they would keep one process waiting."""
    items.sort(key=lambda item: item.path.name != "test_docs.py")
