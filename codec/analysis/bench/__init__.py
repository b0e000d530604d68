"""The benchmark: viewlab beside its peers. It reports figures, and never passes or fails on one."""
