"""Who is asking: a token from the server's file, or the cookie that a browser got for one."""

import hashlib
import hmac
import re
import time
from collections.abc import Iterable
from pathlib import Path

from design.model.errors import InputError

COOKIE, LOGIN_SECONDS = "ifc_bridge_login", 12 * 3600
HOW_TO_MAKE = 'make one with: python -c "import secrets; print(secrets.token_urlsafe())"'
_TOKEN = re.compile(r"[!-~]{20,}")
_SIGNED = re.compile(r"([0-9]{1,12})\.([0-9a-f]{64})")


def read_tokens(path: Path) -> list[str]:
    """One on each line, and `#` starts a comment. No message quotes one."""
    from ifc_bridge.project import decoded

    try:
        lines = decoded(path.read_bytes()).splitlines()
    except OSError as error:
        # What was given may be the token itself.
        raise InputError(f"--tokens: the file cannot be read ({error.strerror}); give a file of tokens") from None
    tokens = {number: re.sub(r"(^|\s)#.*", "", line).strip() for number, line in enumerate(lines, 1)}
    for number, token in tokens.items():
        if token and not _TOKEN.fullmatch(token):
            raise InputError(f"{path}, line {number}: a token is 20 or more ASCII characters, no spaces; {HOW_TO_MAKE}")
    if not any(tokens.values()):
        raise InputError(f"{path}: it holds no token; write one on each line, and {HOW_TO_MAKE}")
    return [token for token in tokens.values() if token]


class Tokens:
    """An owner is the hash of a token, so that the database holds none. Without tokens, the one owner is ""."""

    def __init__(self, tokens: Iterable[str]) -> None:
        self._by_owner = {_hashed(token): token for token in tokens}
        self.required = bool(self._by_owner)

    def owner(self, authorization: str | None, cookie: str | None) -> str | None:
        if not self.required:
            return ""
        scheme, _, token = (authorization or "").partition(" ")
        if scheme.lower() == "bearer":  # any other scheme is meant for a proxy
            owner = _hashed(token.strip())
            return owner if owner in self._by_owner else None
        if not (signed := _SIGNED.fullmatch(cookie or "")) or int(signed[1]) < time.time():
            return None
        return next((own for own in self._by_owner if hmac.compare_digest(signed[2], self._sign(own, signed[1]))), None)

    def cookie(self, owner: str) -> str:
        """It outlasts a restart, dies with its token, and does not give the token away."""
        until = str(int(time.time()) + LOGIN_SECONDS)
        return f"{until}.{self._sign(owner, until)}"

    def _sign(self, owner: str, until: str) -> str:
        return hmac.new(f"login {self._by_owner[owner]}".encode(), until.encode(), "sha256").hexdigest()


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
