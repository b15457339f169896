"""Periods, their timetable, how far data reach into them, and the loop that wakes a pass."""
