"""The HEVC decoder: from NAL units to checked pictures in output order."""
