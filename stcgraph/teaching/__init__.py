"""For a class: slides, quizzes, problem sets and marking."""
