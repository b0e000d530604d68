"""The errors that viewlab raises on purpose. Each message is one line for the user."""


class ViewlabError(Exception):
    """The base of every error below."""


class InputError(ViewlabError):
    """A file, setting or request cannot be used. Commands exit with status 2."""


class StreamError(InputError):
    """A bitstream is damaged, or uses something that viewlab does not decode."""


class CheckError(ViewlabError):
    """A check failed, such as a picture hash. Commands exit with status 1."""
