"""All that is learned from the past."""
