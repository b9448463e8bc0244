"""Small pieces that the tabs share, and the theme."""
