"""How kernels are written, compiled and kept. Nothing here knows of cities or ants."""
