"""The notes of a verdict, and its safe step. No answer and no reach rests on them."""
