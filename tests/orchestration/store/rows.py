"""Rows for a store, without running anything."""


def rows(seeds, length=3):
    return [
        {"key": f"key{seed}", "seed": seed, "trace": [seed + 0.5] * length, "best_tour": [0, 2, 1]}
        for seed in seeds
    ]
