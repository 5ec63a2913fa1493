"""One matrix: its true entries, and the signs of its inverse.

It may import `basics`, and no other folder of `proof`.
"""
