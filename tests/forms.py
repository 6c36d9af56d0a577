"""A page's form, as a browser would post it."""

from html.parser import HTMLParser


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.textarea = {}, None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "input" and given.get("type") == "checkbox":
            if "checked" in given:
                self.values.setdefault(given["name"], []).append(given.get("value", "on"))
        elif tag == "input" and "name" in given and "disabled" not in given:
            self.values[given["name"]] = given.get("value", "")
        elif tag == "select":
            self.select = given["name"]
        elif tag == "option" and ("selected" in given or self.select not in self.values):
            self.values[self.select] = given["value"]
        elif tag == "textarea":
            self.textarea = given["name"]

    def handle_data(self, text):
        if self.textarea:
            self.values[self.textarea], self.textarea = text.removeprefix("\n").replace("\n", "\r\n"), None


def fields_of(response):
    fields = _Fields()
    fields.feed(response.text.partition("<main")[2])
    return fields.values
