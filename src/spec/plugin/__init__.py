"""The pytest side: the ledger of claims and the gate. conftest.py loads both."""
