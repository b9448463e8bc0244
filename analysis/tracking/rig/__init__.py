"""The rig against the person: calibrating it from them, and finding its faults."""
