"""Browser profiles that serve one test after another.

A new profile must fetch and compile all of Streamlit's scripts, which takes longer than most
tests do. These lose their cookies and storage after each test, and keep only the scripts.
"""

from collections import defaultdict
from contextlib import contextmanager
from urllib.parse import urlsplit

from tests.browser.harness import LAPTOP, new_context

# A profile's tabs then share one process, which holds the compiled scripts. No test runs long
# enough to repay the optimising compiler, or to need the memory back.
FLAGS = [
    "--process-per-site",
    "--js-flags=--min-semi-space-size=64 --initial-old-space-size=512 --no-flush-bytecode "
    "--no-turbofan",
]


class Profile:
    """What its pages ask of other hosts is added to `outside`, the list of the test that has it."""

    def __init__(self, browser, options):
        self.context = new_context(browser, self, **options)
        self.context.on("page", lambda page: page.on("framenavigated", self._note))
        self.outside, self._origins, self._last = [], set(), None

    def append(self, url):
        self.outside.append(url)

    def _note(self, frame):
        if (address := urlsplit(frame.url)).hostname == "127.0.0.1":
            self._origins.add(f"http://{address.netloc}")

    def clean(self, used):
        """One emptied tab stays open, as the process would end with the last."""
        if not used.is_closed() and used.url.startswith("http://127.0.0.1"):
            used.evaluate("setTimeout(() => location.replace('about:blank'))")
            used.wait_for_url("about:blank")
            self._last = used
        self._last = self._last or self.context.new_page()
        for page in self.context.pages:
            if page is not self._last:
                page.close()
        self.context.clear_cookies()
        self.context.clear_permissions()
        self.context.unroute_all()
        session = self.context.new_cdp_session(self._last)
        while self._origins:
            everything = {"origin": self._origins.pop(), "storageTypes": "all"}
            session.send("Storage.clearDataForOrigin", everything)
        session.detach()


class Profiles:
    def __init__(self, browser):
        self._browser, self._idle = browser, defaultdict(list)

    @contextmanager
    def tab(self, outside, viewport=LAPTOP, **options):
        """A new tab, in a profile that no other has meanwhile."""
        idle = self._idle[repr(sorted(options.items()))]
        profile = idle.pop() if idle else Profile(self._browser, options)
        profile.outside, page = outside, profile.context.new_page()
        if viewport != LAPTOP:
            page.set_viewport_size(viewport)
        yield page
        profile.clean(page)
        idle.append(profile)
