"""What users ask. Passes their arguments to `spec.proof`, picks a route, and words the verdict."""
