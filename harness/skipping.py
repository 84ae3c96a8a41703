"""What a test does when the machine lacks a program that it needs."""

import os

import pytest


def unavailable(reason):
    """Skip for want of a browser, a database or data. CI provides them all, so there it fails."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
