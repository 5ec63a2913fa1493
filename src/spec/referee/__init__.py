"""The second checker of saved proofs. It stands alone, and nothing here imports it."""
