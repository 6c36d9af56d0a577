from typing import Any

from knox import auth
from rest_framework.exceptions import AuthenticationFailed


class TokenAuthentication(auth.TokenAuthentication):
    def authenticate_credentials(self, token: bytes) -> Any:
        if not token.isalnum():  # Knox fails on bytes that are not UTF-8, and PostgreSQL on a zero byte
            raise AuthenticationFailed("Invalid token.")
        return super().authenticate_credentials(token)
