"""The sample kernels as any CPU runs them, one module for each family."""
