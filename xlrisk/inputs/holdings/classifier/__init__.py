"""What instrument each line is, and so which form its table has."""
