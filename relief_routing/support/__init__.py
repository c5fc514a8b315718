"""What any part may use: files, durations, text, compiling and HTTP."""
