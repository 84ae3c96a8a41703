"""What is feasible, what is on offer, and how a date's cases are assigned to rooms."""
