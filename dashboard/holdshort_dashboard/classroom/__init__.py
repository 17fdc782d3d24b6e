"""The parts of the Classroom page: a module for each lesson, and its words in texts/."""
