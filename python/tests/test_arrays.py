import io
import multiprocessing
import os
import threading

import numpy as np
import pytest

import mdlz


def same(got, want):
    return got.dtype == want.dtype and got.shape == want.shape and got.tobytes() == want.tobytes()


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", ">u2", "i2", "u4", ">i4", "u8", "i8", "f2", "f4", ">f8", "?"])
def test_dtype_and_shape_are_kept(photo, dtype):
    a = (photo.astype("i2") - 99).astype(dtype)
    views = [a, a[::-2, 3::3, 1], a.T, a[..., :1], a[None, None], a[0, :, 0], a[:0], a[0, 0, 0, ...]]
    for view in [*views, np.broadcast_to(a[0], (4, 128, 3))]:
        assert same(mdlz.decode(mdlz.encode(view, effort="fast")), view)


def test_an_encoded_array_is_small_and_restores_to_a_numpy_file(photo):
    data = mdlz.encode(photo)
    assert len(data) < 0.55 * photo.nbytes
    assert same(np.load(io.BytesIO(mdlz.decompress(data))), photo)
    assert mdlz.decode(bytearray(data)).flags.writeable


def test_a_numpy_file_in_fortran_order_gives_its_array(photo):
    file = io.BytesIO()
    np.save(file, np.asfortranarray(photo[..., 0]))
    assert same(mdlz.decode(mdlz.compress(file.getvalue())), photo[..., 0])


def test_pages_and_regions(photo, tmp_path):
    stack = photo.transpose(2, 0, 1).astype("i2") - 300
    mdlz.imwrite(tmp_path / "a.mdlz", stack)
    assert same(mdlz.imread(tmp_path / "a.mdlz"), stack)
    assert same(mdlz.imread(tmp_path / "a.mdlz", page=2, region=(5, 7, 20, 10)), stack[1, 7:17, 5:25])
    for wrong in [{"page": 0}, {"page": 4}, {"region": (120, 0, 20, 1)}, {"region": (0, 0, 0, 0)}]:
        with pytest.raises(mdlz.ArgumentError):
            mdlz.imread(tmp_path / "a.mdlz", **wrong)


@pytest.mark.parametrize("array", [np.array(["a"]), np.zeros(2, complex), np.ma.masked_less([1, 2], 2)])
def test_other_arrays_are_refused(array):
    with pytest.raises(mdlz.ArgumentError):
        mdlz.encode(array)


def test_other_threads_run_during_a_call(photo, tmp_path):
    """The call reads a pipe that only this thread fills, so it ends only if the GIL is free."""
    os.mkfifo(tmp_path / "pipe")
    results = []
    reader = threading.Thread(target=lambda: results.append(mdlz.imread(tmp_path / "pipe")))
    reader.start()
    (tmp_path / "pipe").write_bytes(mdlz.encode(photo))
    reader.join()
    assert same(results[0], photo)


def round_trip(array):
    return mdlz.decode(mdlz.encode(array, threads=2))


def round_trip_in_grandchild(array):
    round_trip(array)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert same(pool.apply_async(round_trip, [array]).get(120), array)


def test_calls_work_after_fork(photo):
    round_trip(photo)
    context = multiprocessing.get_context("fork")
    with context.Pool(2) as pool:
        assert all(same(back, photo) for back in pool.map_async(round_trip, [photo] * 4).get(120))
    child = context.Process(target=round_trip_in_grandchild, args=[photo])
    child.start()
    child.join()
    assert child.exitcode == 0
    assert same(round_trip(photo), photo)
