from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from routing.files.limits import MEGABYTE, MOST_BYTES


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        widget=forms.FileInput(
            {"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.xml,.html,.htm", "data-most-bytes": MOST_BYTES}
        ),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        too_large = _("The file is larger than %(most)s MB.") % {"most": MOST_BYTES // MEGABYTE}
        self.fields["file"].widget.attrs["data-too-large"] = too_large
