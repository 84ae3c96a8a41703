"""Benchmarks of the paper's model."""
