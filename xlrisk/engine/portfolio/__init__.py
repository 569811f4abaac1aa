"""A portfolio: its history, its lines and their groups, and the conventions by which it is measured."""
