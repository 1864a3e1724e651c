"""What every other part uses: errors, limits, the time budget, exact numbers and names."""
