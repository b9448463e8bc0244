"""Setting a booth up: what the wizard does, without Qt."""
