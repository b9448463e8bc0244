"""Finding the person in pictures: backdrops, the stage, colours and graded silhouettes."""
