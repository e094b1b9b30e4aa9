"""Make the docs' pictures from the real app: `python -m docs.screenshots [NAME]`.

Each module here with a function `take(camera)` makes the pictures of one page.
"""
