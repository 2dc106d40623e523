import numpy as np
import pytest

from verifcore.base.folder import Folder
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.i18n import Caution
from verifcore.read.layer import TRACE
from verifcore.read.text.recognise import read_text


class Result:
    def __init__(self, contents):
        self.format, self.layers = contents.format, contents.layers
        self.geometry = self.layers[0].geometry()
        self.notes = " ".join(map(str, contents.notes))
        self.cautions = " ".join(str(note) for note in contents.notes if isinstance(note, Caution))
        self.settings = [note.setting for note in contents.notes if isinstance(note, Caution)]
        amounts = [np.where(layer.values() == TRACE, 0, layer.values()) for layer in self.layers]
        self.rain = [np.where(np.isnan(values), None, values).tolist() for values in amounts]
        self.ends = [layer.end and f"{layer.end:%Y-%m-%d %H:%M}" for layer in self.layers]
        self.hours = [
            layer.start and (layer.end - layer.start).total_seconds() / 3600 for layer in self.layers
        ]


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Reads text or bytes as a file. `stations` is the content of the station list."""
    folder = tmp_path_factory.mktemp("text")

    def write(name, content):
        (folder / name).unlink(missing_ok=True)  # Overwriting would wait for the disk.
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(content, stations=None, name="rain", **options):
        spec = SourceSpec((write(name, content),), stations=stations and write("list", stations), **options)
        return Result(read_text(folder / name, name, spec, Folder(folder)))

    return read


@pytest.fixture(scope="session")
def refusal(read):
    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        return caught.value

    return refusal
