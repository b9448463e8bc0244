import re
from string import Formatter

import pytest

from app.jobs.pictures import model_named
from app.text.language import tr
from app.text.parts import part_title
from app.ui.shell.main_window import MainWindow
from app.ui.shell.translation import FOLDER, install_language
from tools.translations import messages, read_catalogue

CATALOGUE = read_catalogue(FOLDER / "ja.ts")


@pytest.fixture
def japanese(qapp):
    install_language("ja")
    yield
    install_language("en")


def values_in(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_every_message_is_translated_with_its_values():
    assert set(CATALOGUE) == set(messages()), "Run `python -m tools.translations`."
    assert [source for source, text in CATALOGUE.items() if not text] == []
    assert [s for s, text in CATALOGUE.items() if not values_in(text) <= values_in(s)] == []


def test_the_compiled_file_is_the_catalogue(japanese):
    plain = {source: text for source, text in CATALOGUE.items() if "{0}" not in source}
    assert {source: tr(source) for source in plain if plain[source] != source} == {
        source: text for source, text in plain.items() if text != source
    }


def test_a_users_own_words_pass_through(japanese):
    said = tr("No picture from Cancel {0} <b>. Check the cable.")
    assert "Cancel {0} <b>" in said
    assert "cable" not in said


def test_the_window_speaks_japanese(japanese, qtbot):
    window = MainWindow()
    qtbot.addWidget(window)
    tabs = [window.tabs.tabText(index) for index in range(window.tabs.count())]
    window.close()
    assert not any(re.search("[a-z]", text) for text in tabs)


def test_english_comes_back(japanese):
    assert tr("Cancel") != "Cancel"
    install_language("en")
    assert tr("Cancel") == "Cancel"


@pytest.mark.parametrize("model", ["human", "hand"])
def test_every_part_of_a_shipped_model_has_a_name_of_its_own(japanese, model):
    titles = [part_title(part.name) for part in model_named(model).parts]
    assert len(set(titles)) == len(titles)
    assert not re.search("[a-z]", "".join(titles))
    assert part_title("index_card") == "index_card"
