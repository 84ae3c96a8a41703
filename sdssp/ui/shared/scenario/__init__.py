"""Editing, opening and saving the current scenario."""
