"""What a result means, in words."""
