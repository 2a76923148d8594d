"""Files in and out: JSON, workbooks, load tables, pglib-uc and reports. Import the module that you need."""
