"""One matrix: its true entries, and the signs of its inverse."""
