# No Ray: one replicate after another in this process, for debugging.
kind: inline
