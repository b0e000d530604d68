"""The VVC encoder's transforms and quantiser. They have only a C interface, in levels.pxd."""
