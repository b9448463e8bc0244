"""A tape measure for meshes, by the definitions of ANSUR II."""
