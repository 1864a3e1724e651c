"""The proof of Appendix A: strengthened rows on a grid, and margins that cover the rest."""
