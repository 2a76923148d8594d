"""The rows of each table: their fields, the faults that lie between those fields, and what a day hands on."""
