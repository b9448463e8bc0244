"""Cameras that are running now: devices, their reader threads, frame sets, and recording."""
