"""Demand, as estimated from a history."""
