from django.utils import translation

from planning.messages import in_one_message, pack, translate, unpack
from routing.errors import InputError, Message, Problem


def test_several_problems_are_stored_so_that_each_is_still_translated():
    causes = [Message("Base {base} has moved.", base=base) for base in ("A", "B")]
    stored = pack(in_one_message(InputError(map(Problem, causes))))
    assert unpack(stored) == "Base A has moved.\nBase B has moved."
    with translation.override("nl"):
        assert translate(unpack(stored)).splitlines() == list(map(translate, causes)) != causes
