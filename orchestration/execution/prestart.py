"""What a local worker imports before its first task."""

import gc
from importlib import import_module

# Large imports make many objects and little garbage; collecting costs a fifth of a start.
gc.disable()
try:
    import_module("antjam.orchestration.execution.worker")
finally:
    gc.freeze()
    gc.enable()
