"""The encoder's decisions: motion, modes, partitions and quantised levels."""
