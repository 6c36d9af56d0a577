import pytest

from planning.models import Subcontractor
from tests.factories import DAY

pytestmark = pytest.mark.django_db
PERIOD = f"?first={DAY}&last={DAY}"


def test_a_manager_reads_a_period(client_of, published_plan):
    manager = client_of("manager")
    summary = manager.get(f"/api/reports/summary/{PERIOD}").json()
    assert (summary["totals"]["paid_km"], summary["totals"]["margin_cents"], summary["saved"]) == (720, 28_000, {})
    assert manager.get(f"/api/reports/days/{PERIOD}").json()["results"] == [summary | {"date": str(DAY)}]
    assert manager.get(f"/api/reports/summary/{PERIOD}&subcontractor=S02").json()["totals"]["paid_km"] == 360
    assert "last" in manager.get(f"/api/reports/summary/?first={DAY}&last=2027-01-01").json()


def test_a_firm_reads_its_own_figures_and_not_the_centres(client_of, published_plan):
    firm = client_of("S02")
    (standing,) = firm.get(f"/api/reports/standings/{PERIOD}").json()["results"]
    assert (standing["subcontractor"], standing["share"], standing["totals"]["fee_cents"]) == ("S02", 0.5, 40_000)
    assert not {"revenue_cents", "margin_cents"} & standing["totals"].keys()
    assert firm.post(f"/api/plans/{published_plan.pk}/accept/").json() == {"accepted": 2}
    other, own = (f"/api/subcontractors/{row.pk}/statement/{PERIOD}" for row in Subcontractor.objects.all())
    assert (firm.get(own).json()["payable_cents"], firm.get(own).json()["unanswered_cents"]) == (40_000, 0)
    assert firm.get(other).status_code == 404
