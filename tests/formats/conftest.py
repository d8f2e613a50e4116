import warnings
from itertools import count

import pytest

from satalign.errors import InputWarning


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    """Put text or bytes in a new file. The name has no ending: readers go by the content."""
    folder, numbers = tmp_path_factory.mktemp("inputs"), count()

    def save(content):
        path = folder / f"file{next(numbers)}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(autouse=True)
def notes():
    """Call it for all the warnings since the last call, as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", InputWarning)
        warnings.simplefilter("ignore", ResourceWarning)

        def take():
            text = "\n".join(str(warning.message) for warning in caught)
            caught.clear()
            return text

        yield take
