"""The reader of holdings: each line of a position or of a trade table, with its amount, terms and labels."""
