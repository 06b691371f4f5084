"""A document as blocks, and the two ways to print it."""
