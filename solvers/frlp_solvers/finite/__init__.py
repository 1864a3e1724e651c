"""The search for a point and weights of a finite LP, and their repair into exact ones."""
