"""Trade tables: what each line is, and how it is tied to the market."""
