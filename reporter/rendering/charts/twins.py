"""Charts of a mast's sensors against each other."""
