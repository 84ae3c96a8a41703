"""What every other package uses: errors, limits, names, times, files and roles."""
