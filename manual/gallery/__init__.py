"""The pages of docs/gallery/, made from the model files and from a record of real runs."""
