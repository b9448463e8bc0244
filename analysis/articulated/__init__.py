"""The pose of any jointed object from one silhouette (Kameda et al.)."""
