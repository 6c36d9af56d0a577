"""What the geocoder asks of a source of addresses."""

from typing import Protocol

from routing.addresses.houses import House
from routing.addresses.streets import Street, Streets
from routing.addresses.towns import Town


class Register(Protocol):
    def streets_at(self, postcode: str) -> Streets:
        """For a postcode with its letters."""

    def streets_in(self, town: Town) -> Streets: ...

    def streets_called(self, name: str, town: Town) -> list[Street]:
        """A quick way to those of `streets_in` with just these letters and digits."""

    def may_exist(self, name: str) -> bool:
        """Whether some street has this name. If so, a wrong town is likelier than a typing error."""

    def houses(self, street: Street, number: int) -> list[House]: ...

    def houses_at(self, postcode: str) -> list[House]:
        """For a postcode with its letters."""

    def houses_near(self, street: Street, number: int) -> list[House]:
        """A few, with the nearest numbers first."""
