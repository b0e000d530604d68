"""One typed tree of settings that serves YAML, `--set` and Python."""
