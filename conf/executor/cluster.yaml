# A Ray cluster that is running already, at executor.address.
kind: cluster
