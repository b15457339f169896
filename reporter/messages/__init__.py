"""What a report can tell its reader, each as a code and its facts."""
