"""A scenario and its parts. Each is valid once constructed."""
