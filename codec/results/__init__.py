"""What a run found, as results.json holds it, and the comparisons drawn from that."""
