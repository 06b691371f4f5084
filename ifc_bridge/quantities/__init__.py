"""Take-off and budget."""
