"""The jitted parts that algorithms share."""
