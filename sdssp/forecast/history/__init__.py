"""A history of bookings, read from any of its three layouts."""
