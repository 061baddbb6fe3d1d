"""The exceptions, one for each error of the Go API. A failure to read or write is an OSError."""


class Error(Exception):
    """The base of mdlz's exceptions."""


class FormatError(Error, ValueError):
    """The input is damaged or malformed."""


class UnsupportedError(Error):
    """The input may be valid, but this release does not read it."""


class LimitError(Error):
    """The input is past one of the limits."""


class ArgumentError(Error, ValueError):
    """An option, a page, a region or an array makes no sense."""


class MissingDictionaryError(Error):
    """The file needs an external dictionary that was not given."""


class NoPixelsError(Error):
    """The file or page is only stored."""


class MismatchError(Error):
    """The file is sound, but was not made from the given original."""


class InternalError(Error):
    """A fault in mdlz itself."""


class StoredWarning(UserWarning):
    """A file, or a part of it, is kept without an image model."""


# By the numbers of mdlz_status.
BY_STATUS: "dict[int, type[Error]]" = {
    1: FormatError, 2: UnsupportedError, 3: LimitError, 4: ArgumentError,
    5: MissingDictionaryError, 6: NoPixelsError, 7: MismatchError,
}
IO_STATUS = 8
