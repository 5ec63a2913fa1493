"""The second checker of saved proofs.

It imports only Python's own library, and nothing here imports it.
"""
