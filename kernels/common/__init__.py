"""Planes, vectors and pictures, which every codec and study builds on."""
