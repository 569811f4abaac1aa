"""The workbook with which the first person who has Excel confirms the add-in."""
