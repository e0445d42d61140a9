"""What an algorithm is composed of, under the names that the papers use."""
