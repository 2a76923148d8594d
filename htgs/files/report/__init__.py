"""A run or a comparison as one HTML file that opens offline and prints well."""
