"""Keeping what may identify a patient out of the stored cases."""
