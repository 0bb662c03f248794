"""What a plan of waiting sites means: its timetable, its requests, and how many of them it rejects."""
