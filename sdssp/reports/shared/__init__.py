"""What the reports of several pages use."""
