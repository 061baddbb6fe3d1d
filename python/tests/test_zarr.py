import subprocess
import sys

import numpy as np
import pytest

from test_arrays import same

zarr = pytest.importorskip("zarr")
numcodecs = pytest.importorskip("numcodecs")


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["u2", "f4", "c8"])
def test_zarr_finds_the_codec_by_its_entry_point(photo, tmp_path, order, dtype):
    array, codec = photo[..., 1].astype(dtype), numcodecs.get_codec({"id": "mdlz", "effort": "fast"})
    zarr.save_array(str(tmp_path), array, chunks=(64, 80), order=order, compressor=codec)
    assert (tmp_path / "0.0").read_bytes().startswith(b"\x89MDLZ")
    assert same(zarr.load(str(tmp_path)), array)


DASK_JOB = """
import dask.array, distributed, numcodecs, numpy
if __name__ == "__main__":
    array = numpy.load("in.npy")
    with distributed.Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        codec = numcodecs.get_codec({"id": "mdlz"})
        dask.array.from_array(array, (48, 64, 3)).to_zarr("store", compressor=codec)
        numpy.save("out.npy", dask.array.from_zarr("store").compute())
"""


def test_dask_workers_write_and_read_chunks(photo, tmp_path):
    pytest.importorskip("distributed")
    np.save(tmp_path / "in.npy", photo)
    (tmp_path / "job.py").write_text(DASK_JOB)
    subprocess.run([sys.executable, "job.py"], cwd=tmp_path, check=True)
    assert (tmp_path / "store" / "1.1.0").read_bytes().startswith(b"\x89MDLZ")
    assert same(np.load(tmp_path / "out.npy"), photo)
