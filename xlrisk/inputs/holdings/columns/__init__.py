"""What becomes of each column of a table of holdings, and what is said of those that are not used."""
