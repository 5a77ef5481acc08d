import shutil

from memexp.pages.data.uploads import Uploads


def test_a_second_upload_is_stored_while_the_first_cannot_be_deleted(monkeypatch):
    uploads = Uploads()
    uploads.trajectories.append(first := uploads.store("a.csv", b"first"))
    with monkeypatch.context() as windows:
        windows.setattr(shutil, "rmtree", lambda *arguments, **options: None)
        uploads.discard()
        uploads.trajectories.append(second := uploads.store("a.csv", b"second"))
    assert (first.read_bytes(), second.read_bytes()) == (b"first", b"second")
    uploads.discard()
    assert not second.exists()
    uploads.close()
    assert not first.exists()
