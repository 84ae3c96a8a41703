"""Alembic's revisions, which bring stored data up to date."""
