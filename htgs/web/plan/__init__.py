"""The page that plans a day and shows a saved run: inputs on the left, results on the right."""

from htgs.web.plan.page import example_page, register, run_page

__all__ = ["example_page", "register", "run_page"]
