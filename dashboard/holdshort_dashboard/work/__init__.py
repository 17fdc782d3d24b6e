"""Engine calls in warm background processes, with progress, partial results and Cancel."""
