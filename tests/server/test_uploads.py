import shutil

from app.pages.data.uploads import Uploads


def test_a_second_upload_is_stored_while_the_first_cannot_be_deleted(monkeypatch):
    uploads = Uploads()
    uploads.store("trajectory", "a.csv", b"first")
    first = uploads.files["trajectory"]
    with monkeypatch.context() as windows:
        windows.setattr(shutil, "rmtree", lambda *arguments, **options: None)
        uploads.store("trajectory", "a.csv", b"second")
    assert (first.read_bytes(), uploads.files["trajectory"].read_bytes()) == (b"first", b"second")
    uploads.store("trajectory", "a.csv", b"third")
    assert not first.exists()
    uploads.close()
    assert not uploads.files["trajectory"].exists()
