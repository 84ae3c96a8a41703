"""Benchmarks of fitting and back-testing a history."""
