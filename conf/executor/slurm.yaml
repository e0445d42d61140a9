# A private Ray on the nodes of the Slurm job that runs this command.
kind: slurm
