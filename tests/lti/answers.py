"""Entries for whatever variant a student was given. Marking has its own tests; these are about the pages."""

from castig_xl.exercises import answer_key, library, load_exercise, variant
from lti_app.storage.tables import Source
from tests.lti.clients import Page

NUMERIC = "truss-two-bars"
SYMBOLIC = "cantilever-uniform-load"


def listed(name):
    return next(exercise for exercise in library() if exercise.name == name)


def key_of(exercise, seed):
    return {f"entry:{step}": text for step, text in answer_key(variant(exercise, seed)).items()}


def practice_seed(site, name, seed=1):
    """The seed of the page that this practice address leads to."""
    return int(Page(site.http.get(f"/practice/{name}?seed={seed}", follow_redirects=True)).fields["seed"])


def key_of_work(tool, work):
    with tool.database.reading() as session:
        source = session.get(Source, work.source_id)
    return key_of(load_exercise(source.content, source.filename), work.seed)


def with_last_wrong(key, text="98765"):
    return key | {list(key)[-1]: text}
