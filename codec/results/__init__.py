"""What a run found, as results.json holds it, and the shapes of its tables and plots."""
