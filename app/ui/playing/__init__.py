"""What the tabs share of a source that is playing: its session, scenes and 3D stage."""
