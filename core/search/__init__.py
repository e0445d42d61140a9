"""Local search: `splice` holds the tour, `guide` the costs, `moves` improves, `kicks` disturbs."""
