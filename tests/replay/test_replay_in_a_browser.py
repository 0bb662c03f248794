"""The page in a real Chromium: its controls, what it draws, and that it loads nothing and runs no name."""

import shutil

import pyomo.environ as pyo
import pytest
import routeproof as rp
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys

NAME = '</script><img src=x onerror="window.ran=1"><!-- $x$ ${title}'
COLD = {"warm_start": False}


@pytest.fixture(scope="module")
def chromium():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs a browser: apt-get install chromium chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    # The sandbox cannot start as root or in a container, and only our own files are opened.
    for flag in ("headless=new", "no-sandbox", "disable-dev-shm-usage", "disable-gpu", "window-size=1400,900"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


class Page:
    def __init__(self, browser, file):
        self.browser = browser
        browser.get(file.as_uri())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def count(self, selector):
        return self.browser.execute_script("return document.querySelectorAll(arguments[0]).length", selector)

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def play_through(self):
        """The title, flows and duals that each step draws, and whether a coordinate was no number."""
        return self.browser.execute_script("""
            return steps.map(() => {
                const count = (selector) => document.querySelectorAll(selector).length;
                const broken = /NaN|undefined|Infinity/.test(document.querySelector("main").innerHTML);
                const seen = [document.getElementById("title").textContent, count(".flow"), count(".dual"), broken];
                document.getElementById("forward").click();
                return seen;
            })""")


@pytest.fixture
def opened(chromium, tmp_path):
    def open_page(run):
        run.write(tmp_path / "page.html")
        return Page(chromium, tmp_path / "page.html")

    yield open_page
    assert chromium.get_log("browser") == []  # it would hold any error, and any load that the page's policy refused
    assert chromium.execute_script("return performance.getEntriesByType('resource').length") == 0


@pytest.mark.parametrize(
    ("problem", "customers", "method"),
    [
        ("vrptw", 10, "branch-and-price"),
        ("vrptw", 10, "branch-and-cut"),
        ("vrpsd", 7, "l-shaped"),
        ("robust-vrptw", 10, "column-and-row"),
        ("vrptw", 3, "milp"),
    ],
)
def test_every_step_is_drawn(opened, problem, customers, method):
    run = rp.replay(rp.generate(problem, customers, seed=1), method, options=COLD)
    page = opened(run)
    assert page.play_through() == [[step.title, len(step.flows), len(step.duals), False] for step in run.steps]
    assert page.count(".place") == customers + 1
    assert page.count(".route") == customers + run.result.vehicles


def test_the_keys_the_slider_and_the_tree_move_through_the_run(opened):
    run = rp.replay(rp.generate("vrptw", 10, seed=1), "branch-and-cut", options=COLD | {"cuts": False})
    page, total = opened(run), len(run.steps)

    def position():
        return int(page.find("#counter").text.split()[1])

    page.press(Keys.LEFT, Keys.RIGHT, Keys.RIGHT, Keys.RIGHT, Keys.LEFT)
    assert position() == 3 and page.find("#title").text == run.steps[2].title
    page.find("#slider").click()  # in its middle
    middle = position()
    assert abs(middle - (total + 1) / 2) <= 1 + total / 100
    page.press(Keys.RIGHT)
    assert position() == middle + 1
    page.press(Keys.END)
    assert position() == total and page.count("#tree circle") == len(run.trees[0]) > 1
    page.find("#tree circle").click()
    assert page.find("#whereabouts").text.startswith("This is the root") and page.count("#tree circle") in (1, 3)


def test_the_names_of_an_instance_stay_text(opened, chromium):
    instance = rp.generate("vrptw", 4)
    customers = [customer.to_dict() | {"name": NAME} for customer in instance.customers]
    page = opened(rp.replay(instance.replace(name=NAME, customers=customers), "branch-and-cut"))
    assert page.find("#name").text.startswith(NAME) and chromium.title.startswith(NAME)
    assert NAME in page.find("#map").get_attribute("textContent")
    assert page.count("img") == 0 and chromium.execute_script("return window.ran") is None


def test_a_users_model_has_no_map_and_its_names_stay_text(opened, chromium):
    def shortage(block, model, demand):
        block.short = pyo.Var(domain=pyo.NonNegativeReals)
        block.cover = pyo.Constraint(expr=block.short + model.order["<img src=x>"] >= demand)
        block.cost = 3 * block.short

    model = pyo.ConcreteModel(NAME)
    model.order = pyo.Var(["<img src=x>"], bounds=(1, 100))
    model.price = pyo.Objective(expr=sum(model.order.values()))
    page = opened(rp.replay(rp.solve_two_stage, model, shortage, [10, 20, 40, 80]))
    assert not page.find("#map").is_displayed() and "<img src=x>" in page.find("#story-column").text
    assert not any(broken for *_, broken in page.play_through()) and page.count("img") == 0


def test_a_notebook_shows_the_page_in_a_frame(chromium, tmp_path):
    run = rp.replay(rp.generate("vrptw", 4).replace(name=NAME), "branch-and-cut")
    (tmp_path / "cell.html").write_text(f'<meta charset="utf-8">{run._repr_html_()}', encoding="utf-8")
    page = Page(chromium, tmp_path / "cell.html")
    chromium.switch_to.frame(0)
    assert page.find("#title").text == run.steps[0].title and page.find("#name").text.startswith(NAME)
