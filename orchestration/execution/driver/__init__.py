"""Ray's driver, in a child process.

`ray.init` changes environment variables, logging and signal handlers, reads some settings only
at import, and ends its process when the cluster dies. So the user's process never calls it.
"""
