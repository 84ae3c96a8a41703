"""What the Planner page says and shows."""
