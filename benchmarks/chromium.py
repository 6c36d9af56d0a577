import shutil

NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the first is the lightest


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, NAMES)), None)
