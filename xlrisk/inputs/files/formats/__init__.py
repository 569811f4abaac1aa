"""What must be known of a workbook file before calamine is given it: how far its sheets reach, and their size.

calamine allocates the whole rectangle of a sheet, and ends the process if it cannot. So each format has a class here
that finds where the filled cells are. It does not read their values, or believe the extent that the file declares.
"""
