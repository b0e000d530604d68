"""Several views of one scene: camera geometry, view synthesis and layer extraction."""
