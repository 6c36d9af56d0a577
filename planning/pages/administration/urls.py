from django.urls import path
from django.utils.translation import gettext_lazy as _

from planning.pages.administration import call_service, data, privacy, record, tokens, users, webhooks
from planning.pages.menu import MenuItem

urlpatterns = [
    path("administration/", users.index, name="users"),
    path("administration/users/new/", users.edit, name="user-new"),
    path("administration/users/<int:user_id>/", users.edit, name="user"),
    path("administration/users/<int:user_id>/help/", users.help_in, name="user-help"),
    path("administration/two-factor/", users.two_factor_roles, name="two-factor-roles"),
    path("administration/tokens/", tokens.index, name="tokens"),
    path("administration/tokens/revoke/", tokens.revoke, name="token-revoke"),
    path("administration/data/", data.index, name="data"),
    path("administration/data/cancel/", data.cancel, name="data-cancel"),
    path("administration/privacy/", privacy.index, name="privacy"),
    path("administration/privacy/passenger/", privacy.act, name="privacy-act"),
    path("administration/record/", record.index, name="record"),
    path("administration/call-service/", call_service.edit, name="call-service"),
    path("administration/webhooks/", webhooks.index, name="webhooks"),
    path("administration/webhooks/<int:webhook_id>/remove/", webhooks.remove, name="webhook-remove"),
]
menu = [MenuItem("users", _("Administration"), "settings", 90)]
