"""The pipeline that serves the window, the command line and the tests. No Qt."""
