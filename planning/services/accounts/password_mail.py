from django.core.cache import cache
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils import translation
from huey.contrib.djhuey import db_task

from planning.models import User
from planning.services.accounts.users import password_path

BETWEEN_MAILS_S = 300  # anyone may ask for a link, and must not be able to flood a mailbox with it


@db_task(retries=3, retry_delay=60)
def mail_password_links(user_ids: list[int], site: str, language: str) -> None:
    for user in User.objects.filter(pk__in=user_ids):
        if cache.get(sent := f"password-link-{user.pk}"):
            continue
        with translation.override(language):
            text = render_to_string("accounts/password_mail.txt", {"user": user, "link": site + password_path(user)})
            send_mail(translation.gettext("Choose a password for Valys"), text, None, [user.email])
        cache.set(sent, True, BETWEEN_MAILS_S)
