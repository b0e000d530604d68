"""Several views and their depth, measured as JCT-3V does."""
