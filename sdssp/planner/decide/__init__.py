"""One morning's decision for a scenario."""
