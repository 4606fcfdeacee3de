"""The stepper: a page that reads as a list of frames, and that a script turns into a player."""
