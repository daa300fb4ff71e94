"""Queries, route planning, groups, shards and threads."""
