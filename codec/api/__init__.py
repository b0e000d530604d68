"""The public functions that join several packages. Import them from `viewlab` itself."""
