"""What the History page says and shows."""
