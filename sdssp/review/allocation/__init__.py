"""Who should have which block: need against allocation, changes, and their effect."""
