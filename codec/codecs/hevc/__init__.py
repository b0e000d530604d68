"""HEVC and MV-HEVC (ITU-T H.265), with the research tools of a private extension."""
