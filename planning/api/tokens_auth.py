from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from knox import auth
from knox.crypto import hash_token
from knox.models import AuthToken
from rest_framework.exceptions import AuthenticationFailed


class TokenAuthentication(auth.TokenAuthentication):
    def authenticate_credentials(self, token: bytes) -> Any:
        """In one query, and with no write: Knox's own also goes through the user's other tokens on every request."""
        digest = hash_token(token.decode("ascii", "replace"))
        stored = next(iter(AuthToken.objects.select_related("user").filter(pk=digest)), None)
        if stored is None:
            raise AuthenticationFailed(_("Invalid token."))
        if stored.expiry and stored.expiry < timezone.now():
            raise AuthenticationFailed(_("The token has expired."))
        return self.validate_user(stored)
