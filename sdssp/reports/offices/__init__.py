"""Asks, reminders and requests in words: for schedulers, for offices, and in mail."""
