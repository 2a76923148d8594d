"""The scenario workbook, in and out, and the workbooks of results."""
