"""Ranges, files and option text become typed values here. Nothing else interprets what people typed."""
