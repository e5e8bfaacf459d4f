"""Errors that are the user's to fix. Any other exception is our bug."""


class UserError(Exception):
    """Bad input. The message names the cause and the way out, and nothing has changed."""


class NotFoundError(UserError):
    """The symbol, order, session, firm or trade does not exist."""


class ConflictError(UserError):
    """The request is well formed, but not possible in the present state."""
