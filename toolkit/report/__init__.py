"""What a planner takes away: the report page and the timetable."""
