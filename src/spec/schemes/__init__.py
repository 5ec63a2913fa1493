"""The fourth-order schemes that the paper compares with Q³."""
