import pytest

from planning.models import Subcontractor
from planning.services.delivery.deliveries import send_due
from tests.stand_in import stand_ins


@pytest.fixture(params=["json", "suti"])
def format(request):
    return request.param


@pytest.fixture
def connect():
    """`connect("S01", "suti")`: that subcontractor's software, which has received all that is published."""
    made = []
    with stand_ins() as connect:

        def up_to_date(code, format):
            made.append(connect(Subcontractor.objects.get(code=code), format))
            send_due()
            return made[-1]

        yield up_to_date
    assert [fault for software in made for fault in software.faults] == []
