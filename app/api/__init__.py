"""The functions that `import hullbooth` offers. They run the same jobs as the commands."""
