"""A hospital's stored facts: its set-up and its cases. Nothing here parses a file."""
