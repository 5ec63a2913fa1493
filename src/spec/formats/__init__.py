"""Reads the matrix files that other tools export."""
