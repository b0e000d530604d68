"""Runs experiments: from the YAML file, through round trips and BD-rates, to the report."""
