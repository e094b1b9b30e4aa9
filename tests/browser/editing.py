"""Steps on the Network page, for its tests and its benchmark."""

from playwright.sync_api import expect

from tests.browser.harness import seed, settle, stored

_FRAME = "await new Promise(requestAnimationFrame);"


def open_network(page, server, scenario):
    page.goto(f"{server.url}/network{seed(server, scenario)}")
    return NetworkPage(page, server).wait()


class NetworkPage:
    def __init__(self, page, server):
        self.page, self.server = page, server
        self.editor = page.locator(".editor")
        self.panel = self.editor.locator("aside")
        self.grid = page.get_by_test_id("stDataFrame")

    def ask(self, expression, argument=None):
        """Evaluate JavaScript after the next frame, with `editor` and `argument` in scope."""
        script = f"async ({{editor}}, argument) => {{ {_FRAME} return {expression}; }}"
        return self.editor.evaluate(script, argument)

    def wait(self):
        """Until the server has answered everything."""
        expect(self.editor.locator(".saved")).to_have_text("Saved")
        idle = "root => !root.editor.outbox.awaited && !root.editor.data.behind"
        self.page.wait_for_function(idle, arg=self.editor.element_handle())
        settle(self.page)
        return self

    def stored(self):
        self.wait()
        return stored(self.server, self.page)

    def until_stored(self, check):
        """For edits outside the map, which give no receipt."""
        for _ in range(600):
            if check(scenario := stored(self.server, self.page)):
                settle(self.page)
                return scenario
            self.page.wait_for_timeout(100)
        raise AssertionError(f"The edit was never stored: {scenario}")

    def press(self, name):
        self.editor.get_by_role("button", name=name, exact=True).click()

    def fill(self, label, text):
        field = self.panel.get_by_label(label, exact=True).last
        field.fill(text)
        field.press("Enter")

    def point(self, x, y):
        """The page's pixel for a pixel of the map."""
        box = self.editor.locator(".map").bounding_box()
        return box["x"] + x, box["y"] + y

    def marker(self, name):
        mark = "editor.markers.shown.find((mark) => mark.site.name === argument)"
        return self.point(*self.ask(f"[{mark}.x, {mark}.y]", name))

    def click(self, *targets):
        """Click sites by name, or pixels of the map, as fast as the mouse goes."""
        for spot in [self.marker(t) if isinstance(t, str) else self.point(*t) for t in targets]:
            self.page.mouse.click(*spot)

    def drag(self, start, across, down):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(start[0] + across, start[1] + down, steps=3)
        self.page.mouse.up()

    def view(self):
        return self.ask("[editor.map.getCenter(), editor.map.getZoom()]")

    def tab(self, label):
        self.page.get_by_role("tab", name=label, exact=True).click()

    def cell(self, column, row):
        """A cell of the grid's copy for screen readers, which holds the rows in view."""
        return self.grid.get_by_test_id(f"glide-cell-{column + 1}-{row}")

    def type_in_table(self, column, row, *texts):
        """Type down a column, from a cell that is reached by the arrow keys."""
        self.grid.scroll_into_view_if_needed()
        expect(self.cell(0, 0)).to_be_attached()
        if self.cell(0, 0).get_attribute("aria-selected") != "true":
            self.grid.click(position={"x": 80, "y": 50})
        self._move_to(0, 0)
        for step in range(1, column + 1):
            self._move_to(step, 0, "ArrowRight")
        for step in range(1, row + 1):
            self._move_to(column, step, "ArrowDown")
        for number, text in enumerate(texts):
            self._move_to(column, row + number)
            self.page.keyboard.press("Enter")
            field = self.page.locator(".gdg-input, #portal input").first
            field.fill(text)
            expect(field).to_have_value(text)
            field.press("Enter")
            expect(field).to_have_count(0)

    def _move_to(self, column, row, key=None):
        if key:
            self.page.keyboard.press(key)
        expect(self.cell(column, row)).to_have_attribute("aria-selected", "true")
