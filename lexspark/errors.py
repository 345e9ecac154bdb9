"""The errors that users see. Each message names the place and the remedy."""


class LexsparkError(Exception):
    """The run failed."""

    exit_code = 1


class InputError(LexsparkError):
    """Bad usage, config, input or installation: the user can put it right."""

    exit_code = 2
