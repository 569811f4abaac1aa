"""What every reader stands on: its decisions and doubts, currencies, and units."""
