"""Steps on a page that runs with no browser."""


def checked(app):
    assert not app.exception
    return app


def press(app, label):
    return checked(next(button for button in app.button if button.label == label).click().run())


def said(app):
    alerts = [each.value for each in (*app.error, *app.warning, *app.info)]
    return " ".join([*alerts, *(each.proto.body for each in app.get("html"))]).replace("\\", "")
