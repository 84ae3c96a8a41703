"""Serving the dashboard: settings, sign-in, and what is checked before a page runs."""
