"""What the terminal, the charts, the page and the timetable show alike, worked out once."""
