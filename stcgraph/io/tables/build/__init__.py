"""The third stage: from plans to lists, seats and levels. Nothing here guesses a role."""
