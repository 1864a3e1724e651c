"""What a result means: its bound in words, and the constraints that hold it there."""
