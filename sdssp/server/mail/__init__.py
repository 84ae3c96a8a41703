"""Sending mail: its settings, its signed links, and the page that a link opens."""
