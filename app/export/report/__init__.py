"""`report.html` and `overlay.mp4`: a take and its results, to be looked at."""
