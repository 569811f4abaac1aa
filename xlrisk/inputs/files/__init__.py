"""Text files and workbooks, as ranges of cells."""
