"""From a hospital's export to estimated demand, and the back-test."""
