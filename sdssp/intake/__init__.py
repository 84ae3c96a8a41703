"""How files and forms become a hospital's facts."""
