"""The search for a ceiling's weights, and their repair into exact ones."""
