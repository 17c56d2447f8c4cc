import pytest

from tests.support.command import command


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def render(tmp_path_factory):
    """`analogfx render` through a chain, by default a gain of 0 dB. Checks the exit status."""
    preset = tmp_path_factory.mktemp("preset") / "p.yaml"

    def render(*arguments, chain="[gain]", status=0):
        preset.write_text(f"chain: {chain}")
        result = command("render", preset, *arguments)
        assert result.exit_code == status, result.output
        return result.stderr

    return render
