"""Asks, reminders and requests on screen, and the parts of the My time page."""
