"""`build(degree, breaks)` functions for the gate: our assembler, and two other codes."""
