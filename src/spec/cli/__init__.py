"""`python -m spec`.

It may import any folder but `plugin` and `referee`. It runs pytest only as another process.
"""
