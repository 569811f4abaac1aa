"""What all the mathematics stands on: errors, notes, arrays, limits, the cache, threads and optimisers."""
