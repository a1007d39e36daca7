"""What a reader does and sees in JupyterLab, in a real browser."""

from tools.browser import (
    PANEL,
    wait_for_figures,
    wait_for_kernel,
)

PICTURE = ".komlos-screen img"


def command(page, name, **args):
    page.evaluate(
        "([name, args]) => jupyterapp.commands.execute(name, args).then(() => 0)", [name, args]
    )


def figures(page, count=1):
    wait_for_figures(page, count)
    assert_no_error(page)
    return page.locator(".komlos-figure").all()


def lesson(module, call):
    return f"from komlos_teaching import {module}", f"{module}.{call}"


def assert_no_error(page):
    errors = ".komlos-error, .jupyter-widgets-error-widget, mjx-merror"
    errors += ', [data-mime-type$="stderr"], [data-mime-type$="error"]'
    assert page.locator(errors).all_text_contents() == []
    assert "model not found" not in page.locator(".jp-Notebook").first.text_content()


def wait_for_banners(page, count):
    """Until just this many pictures begin with the banner's color. Cells are drawn one by one."""
    script = """count => {
        const canvas = new OffscreenCanvas(1, 1).getContext('2d');
        const images = [...document.querySelectorAll('.jp-RenderedImage img')];
        return images.every((image) => image.complete) && images.filter((image) => {
            canvas.drawImage(image, 0, 0);
            return canvas.getImageData(0, 0, 1, 1).data[2] < 230;
        }).length === count;
    }"""
    page.wait_for_function(script, arg=count)


def changes(page, widget, action):
    """Do something, and wait for a picture that differs from the old one by more than sharpness."""
    image = widget.locator(PICTURE).element_handle()
    page.evaluate("""() => window.pixels = image => {
        const canvas = new OffscreenCanvas(image.clientWidth, image.clientHeight).getContext('2d');
        canvas.imageSmoothingQuality = 'high';
        canvas.drawImage(image, 0, 0, image.clientWidth, image.clientHeight);
        return canvas.getImageData(0, 0, image.clientWidth, image.clientHeight).data;
    }""")
    image.evaluate("async image => { await image.decode(); window.before = pixels(image); }")
    action()
    differs = """image => image.complete && image.naturalWidth &&
        pixels(image).filter((v, i) => Math.abs(v - before[i]) > 60).length > 10"""
    page.wait_for_function(differs, arg=image, polling=50)
    wait_for_kernel(page)
    assert_no_error(page)


def scroll_to(page, widget):
    """After a long jump, the cells that come into view take their true heights and push it away."""
    for _ in range(10):
        widget.scroll_into_view_if_needed()
        place = widget.bounding_box()
        page.wait_for_timeout(300)
        if widget.bounding_box() == place and place["y"] > 0:
            return


def at(widget, across, down):
    widget.locator(PICTURE).scroll_into_view_if_needed()
    box = widget.locator(PICTURE).bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def readout(widget, label):
    return widget.locator(".widget-slider", has_text=label).locator(".widget-readout")


def run_cell(page, words, source=None):
    script = f"""([words, source]) => {{
        const notebook = {PANEL}.content;
        const has = ({{model}}) => model.type == 'code' && model.sharedModel.source.includes(words);
        notebook.activeCellIndex = notebook.widgets.findIndex(has);
        if (source) notebook.activeCell.model.sharedModel.setSource(source);
    }}"""
    page.evaluate(script, [words, source])
    command(page, "notebook:run-cell")
