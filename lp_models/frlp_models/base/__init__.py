"""What every other part uses: errors, limits, the time budget and exact numbers."""
