"""What the Today page says and shows."""
