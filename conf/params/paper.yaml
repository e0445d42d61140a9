# The MIACO paper's parameters, which are the defaults of the classes.
{}
