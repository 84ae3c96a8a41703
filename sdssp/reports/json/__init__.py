"""Every JSON object that a command prints and the Python API returns."""
