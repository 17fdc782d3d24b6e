"""One module for each command. None imports anything heavy until its command runs."""
