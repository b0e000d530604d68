"""Plans each picture's type, QP, lambda and references before any is coded."""
