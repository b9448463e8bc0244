"""Motion for OpenSim: its coordinates, anatomical markers, a model and set-up files."""
