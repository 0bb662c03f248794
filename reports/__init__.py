"""Tables, progress display and plots."""
