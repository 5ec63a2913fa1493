"""What stands behind `spec.stencils`: its arguments, its searches, its answers and their files."""
