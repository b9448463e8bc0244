"""The avatar: a designed character that takes a person's build and colours."""
