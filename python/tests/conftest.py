from pathlib import Path

import numpy as np
import pytest
from PIL import Image

REPOSITORY = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture(scope="session")
def photo():
    return np.asarray(Image.open(REPOSITORY / "testimages" / "chelsea.png"))[60:156, 140:268]
