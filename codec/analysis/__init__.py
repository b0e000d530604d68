"""What users do beside experiments: inspection, regression, viewing tests and benchmarks."""
