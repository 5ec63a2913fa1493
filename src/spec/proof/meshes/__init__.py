"""Q^k on meshes: the operator in balls, barriers, bracketing, and the theorems they give."""
