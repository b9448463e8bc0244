"""The grades of a silhouette's pixels.

`UNLIKELY` and `LIKELY` are both unknown: the pictures do not say, and these are the best guesses.
"""

BACKGROUND, UNLIKELY, LIKELY, PERSON = 0, 85, 170, 255
