"""What the Compare page says and shows."""
