"""`antjam tune`: Optuna proposes parameters, and they race as ordinary replicates."""
