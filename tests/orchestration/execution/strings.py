"""The puppet's helper, which must travel with it."""


def pull(random, size):
    return random.permutation(size)
