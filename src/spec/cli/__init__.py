"""`python -m spec`."""
