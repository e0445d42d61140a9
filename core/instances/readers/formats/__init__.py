"""From the bytes of a file to tables and arrays. Libraries load when their format is met."""
