"""What the mechanisms that trade along cycles share, and those that propose."""
