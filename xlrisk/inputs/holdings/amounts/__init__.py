"""How much of each line is held, and which column says so."""
