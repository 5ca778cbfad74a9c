"""From bytes to text, and from text to JSON: the one place that decodes users' files."""

import codecs
import json
import math
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ..errors import InputError
from ..paths import require_path
from . import code_pages

MAX_FILE_BYTES = 500 * 10**6
"""Room for the largest instance, with every distance written to full precision."""

MAX_JSON_DEPTH = 64

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"BZh9", b"\xfd7zXZ")
_JSON_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"(?:\s*:)?|\[|\]|\{|\}|NaN|Infinity', re.DOTALL)


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name, once, before the message of any `InputError` raised inside."""
    require_path(path)
    try:
        yield
    except InputError as error:
        if not str(error).startswith(f"{path}:"):
            error.args = (f"{path}: {error}",)
        raise


def check_encoding(encoding: str | None) -> None:
    try:
        if encoding is not None:
            "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"--encoding {encoding!r:.40} is not known: name one such as cp1250, cp1251 or latin2"
        ) from None


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The text of a file, with plain line ends. Errors name the file.

    ``encoding`` is for a file that is not evidently Unicode, so that one option serves several
    files of which only some are in a code page. Without it, the code page is guessed.
    """
    with naming(path):
        data = _read_bytes(path)
        text = _decode(data, path, encoding)
        if "\0" in text:
            raise InputError("it is not a text file, or it is damaged: it holds NUL bytes")
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: str | os.PathLike[str]) -> bytes:
    chunks: list[bytes] = []
    try:
        with open(path, "rb") as file:
            size, read = os.fstat(file.fileno()).st_size, 0  # A pipe states no size.
            while max(size, read) <= MAX_FILE_BYTES and (chunk := file.read(2**24)):
                chunks.append(chunk)
                read += len(chunk)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if max(size, read) > MAX_FILE_BYTES:
        raise InputError(f"it is past the limit of {MAX_FILE_BYTES // 10**6} MB for a file")
    return b"".join(chunks)


def _decode(data: bytes, path: str | os.PathLike[str], given: str | None) -> str:
    if data.startswith(_ARCHIVES):
        raise InputError("it is an archive or a workbook, not a text file: unpack or export it")
    if evident := _evident_encoding(data):
        return _strictly(data, evident, "the file is damaged or cut short")
    try:
        text = data.decode("utf-8")
        if given is None or "\0" not in text:
            return text
    except UnicodeDecodeError as error:
        if given is None:
            return _guessed(data, path, data.count(b"\n", 0, error.start) + 1)
    return _strictly(data, given, "name another --encoding")


def _strictly(data: bytes, encoding: str, advice: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        byte = getattr(error, "start", 0) + 1
        raise InputError(f"byte {byte} is not valid {encoding.upper()}: {advice}") from None


def _guessed(data: bytes, path: str | os.PathLike[str], line: int) -> str:
    if b"\0" in data:
        return "\0"  # No code page makes text of that.
    page = code_pages.guess(data)
    text = data.decode(page, errors="replace")
    words = re.finditer(r"[^\x00-@\[-`{-\x7f]+", text)
    examples = islice((word[0] for word in words if not word[0].isascii()), 3)
    name = re.sub("^CP(?=125)", "Windows-", page.upper().replace("_", "-").replace("ISO", "ISO-"))
    warnings.warn(
        f"{path}: line {line} is not UTF-8, so the file is read as {name}, a guess that gives "
        f"{', '.join(f'{word!r:.30}' for word in dict.fromkeys(examples))}; if that is wrong, "
        "save it as UTF-8, or give build its --encoding",
        stacklevel=4,
    )
    return text


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and punctuation in UTF-16 have a zero in every second byte.
    even, odd = data[0:4096:2], data[1:4096:2]
    if odd.count(0) > len(odd) / 2 > 4 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 4 * odd.count(0):
        return "utf-16-be"
    return None


def parse_json(text: str) -> Any:
    """Strict JSON: no repeated key, NaN, infinity or endless nesting. Errors give the place."""

    def finite(number: str) -> float:
        if math.isinf(value := float(number)):
            raise InputError(f"{_place(text, text.find(number))}: {number:.20} is too large")
        return value

    try:
        value = json.loads(text, parse_float=finite)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it ends too early; is the file cut short?" if cut else error.msg
        cause = cause.removesuffix(" at")
        raise InputError(f"{_place(text, error.pos)}: not valid JSON: {cause}") from None
    except InputError:
        raise
    except RecursionError:
        _refuse_bad_tokens(text)
        raise
    except ValueError:  # Python's own limit on the digits of a whole number.
        number = re.search(r"(?<!\d)\d{600}", text)
        place = _place(text, number.start() if number else 0)
        raise InputError(f"{place}: the number is too large") from None
    _refuse_bad_tokens(text)
    return value


def _refuse_bad_tokens(text: str) -> None:
    """Find what Python's parser lets pass, or rejects without saying where."""
    keys: list[set[str]] = []
    for match in _JSON_TOKEN.finditer(text):
        token, cause = match.group(), None
        if token in ("[", "{"):
            keys.append(set())
            if len(keys) > MAX_JSON_DEPTH:
                cause = f"lists and objects are nested more than {MAX_JSON_DEPTH} deep"
        elif token in ("]", "}"):
            keys.pop()
        elif token in ("NaN", "Infinity"):
            cause = f"{token} is not a JSON number; an undrivable leg is written null"
        elif token.endswith(":") or "\\u" in token:
            cause = _string_fault(token, keys)
        if cause:
            raise InputError(f"{_place(text, match.start())}: {cause}")


def _string_fault(token: str, keys: list[set[str]]) -> str | None:
    string = json.loads(token.removesuffix(":"))
    if re.search("[\ud800-\udfff]", string):
        return "the text holds half of a Unicode surrogate pair"
    if token.endswith(":"):
        if string in keys[-1]:
            return f"the key {string!r:.40} appears twice; keep one"
        keys[-1].add(string)
    return None


def _place(text: str, position: int) -> str:
    line, column = text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position)
    return f"line {line}, column {column}"
