"""HEVC above the block level: NAL units, parameter sets, slice headers and SEI messages."""
