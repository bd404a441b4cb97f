import io
import os
import stat
import threading
from pathlib import Path

import pytest

from tocsin_app.store.jobs import Abandoned, Jobs, Progress, Report
from tocsin_app.store.location import private_dir
from tocsin_app.store.uploads import UploadRefusedError, Uploads

PATIENCE = 60  # seconds before a hung test gives up


def test_an_upload_is_found_only_by_its_owner(tmp_path: Path) -> None:
    uploads = Uploads(tmp_path)
    token = uploads.save("ana", io.BytesIO(b"counts"))
    assert uploads.find("ana", token).read_bytes() == b"counts"
    assert uploads.find("ben", token) is None


def test_an_old_upload_is_not_found_and_is_swept_away(tmp_path: Path) -> None:
    uploads = Uploads(tmp_path)
    old, new = (uploads.save("ana", io.BytesIO(b"counts")) for _ in range(2))
    os.utime(uploads.find("ana", old), (0, 0))
    assert uploads.find("ana", old) is None
    uploads.sweep()
    assert list(tmp_path.iterdir()) == [uploads.find("ana", new)]


@pytest.mark.parametrize(
    ("limit", "message"), [("max_file_bytes", "larger than"), ("max_total_bytes", "no room")]
)
def test_too_much_is_refused_and_leaves_nothing(tmp_path: Path, limit: str, message: str) -> None:
    with pytest.raises(UploadRefusedError, match=message):
        Uploads(tmp_path, **{limit: 5}).save("ana", io.BytesIO(b"counts"))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(os.name == "nt", reason="Windows has no permission bits")
def test_the_data_directory_is_private(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("TOCSIN_DATA_DIR", str(tmp_path / "state"))
    folder = private_dir("uploads")
    assert {stat.S_IMODE(path.stat().st_mode) for path in (folder, folder.parent)} == {0o700}


def test_two_workers_share_one_job_and_its_progress(tmp_path: Path) -> None:
    reported, release, runs = threading.Event(), threading.Event(), []

    def work(report: Report) -> str:
        runs.append(1)
        report(0.5, "Halfway")
        reported.set()
        release.wait(PATIENCE)
        return "done"

    first, second = (Jobs(tmp_path, lease_seconds=PATIENCE) for _ in range(2))
    first.poll("key", work, wait=0)
    assert reported.wait(PATIENCE)
    assert second.poll("key", work, wait=0) == Progress(0.5, "Halfway")
    release.set()
    assert second.poll("key", work, wait=PATIENCE) == "done"
    assert runs == [1]


def test_a_job_that_nobody_asks_for_stops(tmp_path: Path) -> None:
    started, stopped = threading.Event(), threading.Event()

    def endless(report: Report) -> None:
        started.set()
        try:
            while not stopped.wait(0.01):
                report(0, "Working")
        except Abandoned:
            stopped.set()
            raise

    jobs = Jobs(tmp_path, lease_seconds=0.2)
    while not started.is_set():
        jobs.poll("key", endless, wait=0.05)
    was_abandoned = stopped.wait(PATIENCE)
    stopped.set()
    assert was_abandoned
