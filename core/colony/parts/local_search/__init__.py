"""Chained 3-opt: `ring` holds the tour, `guide` the costs, `moves` improves, `kicks` disturbs."""
