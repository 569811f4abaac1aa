"""Every word that a reader knows, as data."""
