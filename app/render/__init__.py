"""Pictures of bodies, drawn without Qt so that files can have them too."""
