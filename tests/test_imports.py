"""import-linter keeps the packages in layers. This does the same for single files."""

import grimp
import networkx as nx


def circles(package):
    """Imports inside functions, and those for type checking alone, count too."""
    found = grimp.build_graph(package, cache_dir=None)
    imports = nx.DiGraph(
        (one, other) for one in found.modules for other in found.find_modules_directly_imported_by(one)
    )
    return [sorted(files) for files in nx.strongly_connected_components(imports) if len(files) > 1]


def test_no_files_import_each_other_in_a_circle():
    assert circles("bayesprobe") == []


def test_a_circle_would_be_found(tmp_path, monkeypatch):
    (tmp_path / "looped").mkdir()
    sources = {"__init__": "from looped import a", "a": "from looped import b", "b": "def f():\n    import looped"}
    for name, source in sources.items():
        (tmp_path / "looped" / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    assert circles("looped") == [["looped", "looped.a", "looped.b"]]
