"""What the Set-up page says and shows."""
