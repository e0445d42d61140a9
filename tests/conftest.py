import gc
import signal

# These take longest, or compile a second set of kernels. Begun last, they would leave a core idle.
FIRST = ("test_digests.py", "test_construction.py", "test_cluster.py", "test_local.py")


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and the processes under test would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    gc.set_threshold(100_000)  # as the command does


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [*FIRST, item.path.name].index(item.path.name))
