"""How tables are written. Each format escapes all text, so users' labels stay text."""
