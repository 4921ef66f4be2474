"""The problem: instances, schedules, results, their files and the generator."""
