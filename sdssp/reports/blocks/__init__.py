"""What the Blocks page says and shows."""
