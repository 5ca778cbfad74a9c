"""The one error for anything a user can put right."""


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""
