"""The costs of one period as kernels read them, and how cheap neighbours are found."""
