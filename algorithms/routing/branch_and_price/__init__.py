"""Branch-and-price: route columns and cut rows on a set-partitioning master."""
