"""The interface of a study, and what the lab hands to it."""
