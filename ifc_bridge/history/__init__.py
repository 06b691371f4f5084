"""The round trip: what a run takes over from earlier ones, and what has changed since."""
