"""The machinery of the fast ant step, which no algorithm needs to know. Each trick is exact."""
