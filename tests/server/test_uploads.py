import shutil

from memexp.pages.data.uploads import Uploads


def test_a_second_upload_is_stored_while_the_first_cannot_be_deleted(monkeypatch):
    uploads = Uploads()
    uploads.store("1", "a.csv", b"first")
    first = uploads.paths["1"]
    with monkeypatch.context() as windows:
        windows.setattr(shutil, "rmtree", lambda *arguments, **options: None)
        uploads.keep_only([])
        uploads.store("2", "a.csv", b"second")
    second = uploads.paths["2"]
    assert (first.read_bytes(), second.read_bytes()) == (b"first", b"second")
    uploads.keep_only([])
    assert not second.exists()
    uploads.close()
    assert not first.exists()
