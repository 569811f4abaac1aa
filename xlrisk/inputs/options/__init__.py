"""Options and single values: from text, a dict or a range, to typed values."""
