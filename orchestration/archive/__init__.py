"""An output as one file that can check itself: `antjam pack`, `verify` and `merge`."""
