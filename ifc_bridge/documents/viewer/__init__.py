"""The result explorer of report.html and of the upload page: its data, and the script that shows them."""
