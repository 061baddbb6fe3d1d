import hashlib
import re
import subprocess
import sys

import pytest

import mdlz


@pytest.fixture(scope="module")
def original(repository):
    return repository / "testimages" / "microaneurysms.png"


def test_a_file_comes_back_and_is_described(original, tmp_path):
    packed = tmp_path / "a.mdlz"
    mdlz.compress(original, packed, recovery=5)
    mdlz.verify(packed, against=original)
    assert mdlz.decompress(packed) == original.read_bytes()
    described = mdlz.info(packed)
    assert described["sha256"] == hashlib.sha256(original.read_bytes()).hexdigest()
    assert (described["source"], described["width"], described["recovery_percent"]) == ("png", 102, 5)
    assert mdlz.cost(packed.read_bytes())["file_bits"] == 8 * packed.stat().st_size


def test_each_error_has_its_exception(original, repository, tmp_path):
    data = mdlz.compress(original)
    with pytest.warns(mdlz.StoredWarning):
        text = mdlz.compress(b"no image")
    (tmp_path / "cut.mdlz").write_bytes(data[:-1])
    vectors = repository / "spec" / "vectors" / "files"
    for exception, words, call in [
        (mdlz.FormatError, "cut.mdlz: ", lambda: mdlz.verify(tmp_path / "cut.mdlz")),
        (mdlz.UnsupportedError, "", lambda: mdlz.compress(b"no image", strict=True)),
        (mdlz.LimitError, "limit of 9", lambda: mdlz.decode(data, max_dimension=9)),
        (mdlz.ArgumentError, "unknown model", lambda: mdlz.compress(original, model="none")),
        (mdlz.NoPixelsError, "stored", lambda: mdlz.decode(text)),
        (mdlz.MismatchError, "", lambda: mdlz.verify(data, against=b"other")),
        (mdlz.MissingDictionaryError, "SHA-256", lambda: mdlz.verify(next(vectors.glob("missing-dictionary*")))),
        (FileNotFoundError, "absent", lambda: mdlz.info(tmp_path / "absent")),
        (FileExistsError, "cut.mdlz", lambda: mdlz.decompress(data, tmp_path / "cut.mdlz")),
    ]:
        with pytest.raises(exception, match=words):
            call()
    assert (tmp_path / "cut.mdlz").read_bytes() == data[:-1]


def test_the_manual_runs(repository, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (repository / "docs" / "bindings.md").read_text(), re.S)
    assert len(blocks) == 3
    (tmp_path / "photo.png").write_bytes((repository / "testimages" / "microaneurysms.png").read_bytes())
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], cwd=tmp_path, check=True)
