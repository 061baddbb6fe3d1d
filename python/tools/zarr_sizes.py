"""Prints the bytes that Zarr stores for some PNG files, with mdlz and with Blosc.

Usage: python3 python/tools/zarr_sizes.py IMAGE.png...
"""

import sys

import numcodecs
import zarr

import mdlz

CODECS = {
    "mdlz": numcodecs.get_codec({"id": "mdlz"}),
    "Blosc-Zstandard 9, byte shuffle": numcodecs.Blosc("zstd", 9, numcodecs.Blosc.SHUFFLE),
    "Blosc-Zstandard 9, bit shuffle": numcodecs.Blosc("zstd", 9, numcodecs.Blosc.BITSHUFFLE),
}

if __name__ == "__main__":
    images = [mdlz.decode(mdlz.compress(path, model="raw", pixels=True)) for path in sys.argv[1:]]
    print(sum(image.nbytes for image in images), "in memory")
    for name, codec in CODECS.items():
        stores = [zarr.array(image, chunks=(512, 512, *image.shape[2:]), compressor=codec) for image in images]
        assert all((store[:] == image).all() for store, image in zip(stores, images))
        print(sum(store.nbytes_stored for store in stores), name)
