"""What a paper takes from a run: LaTeX that fits its columns, figures, and a workbook."""
