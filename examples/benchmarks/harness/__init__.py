"""What race.py measures, and how it reports."""
