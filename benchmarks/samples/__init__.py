"""The sample structures, beside the results that their calculation reports publish."""
