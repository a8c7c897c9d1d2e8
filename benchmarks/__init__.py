"""Measurements that are too slow for the tests. Each writes a table for book/reference/."""
