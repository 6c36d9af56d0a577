"""Who may use which address. It is stated here apart from the views, so that a slip in a view fails a test.

An address that is not listed is for planners and administrators.
"""

import re

ADMINISTRATOR, MANAGER, FIRM = {"administrator"}, {"manager"}, {"subcontractor"}
PLANNERS = ADMINISTRATOR | {"planner"}
SIGNED_IN = PLANNERS | MANAGER | FIRM
ANYONE = SIGNED_IN | {"stranger"}

PAGES = [  # the first that fits counts; N is a number
    ("/(healthz|language/|accounts/(login|logout|reset)/.*|api/schema/|drive/.*)", ANYONE),
    ("/reports/fairness/N/correct/", PLANNERS),
    ("/(|guide/.*|accounts/.*|api/|api/me/|maps/folium.js|reports/fairness/N/.*)", SIGNED_IN),
    ("/(administration|api/webhooks)/.*", ADMINISTRATOR),
    ("/my/.*", FIRM),
    (
        "/(manifests/.*|maps/routes/.*|maps/roads.json)|/today/(upload/)?|/api/(today/|events/(suti/|file/)?)",
        PLANNERS | FIRM,
    ),
    ("/reports/.*", PLANNERS | MANAGER),
]
API_READERS = [
    ("/api/(subcontractors/.*|routes/(N/)?|reports/(standings|punctuality)/|corrections/|forecast/)", SIGNED_IN),
    ("/api/(bases/.*|days-out/.*|availability/(N/)?|changes/|routes/export/|routes/N/shape/)", PLANNERS | FIRM),
    ("/api/(pricing-rules/.*|plans/(N/(figures/|standings/)?)?|reports/.*)", PLANNERS | MANAGER),
]
API_WRITERS = [
    ("/api/reports/what-if/", PLANNERS | MANAGER),
    ("/api/(routes/N/(accept/|reject/|driver-link/)?|plans/N/(accept|reject)/|availability/(N/)?)", FIRM),
]


def who_may(address, *, writing):
    for addresses, roles in PAGES + (API_WRITERS if writing else API_READERS):
        if re.fullmatch(addresses.replace("N", r"\d+"), address):
            return roles
    return PLANNERS
