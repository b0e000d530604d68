"""The kinds of experiment. Each owns its checks, meters, measures and report sections."""
