"""What a page needs for editing lattice files."""

from .lattice.files.document import LARGEST_FILE, Mistake
from .lattice.files.editing import with_values
from .lattice.files.first_file import file_for
from .lattice.files.model import examples

__all__ = ["LARGEST_FILE", "Mistake", "examples", "file_for", "with_values"]
