"""Carving silhouettes into a solid of voxels."""
