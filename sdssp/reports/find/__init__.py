"""What the Find time page says and shows."""
