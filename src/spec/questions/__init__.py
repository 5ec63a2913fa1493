"""What users ask. Picks a method and words the verdict, whose sign comes from `spec.proof`."""
