"""The person network: MediaPipe Pose's two models, which help keying where it is in doubt."""
