"""Finding a table of holdings in a range, and saying what each of its columns is."""
