"""One user cannot take the whole server."""

import threading

from tocsin_app.store.jobs import QUEUED, Jobs

PATIENCE = 60  # seconds before a hung test gives up


def test_a_second_job_waits_for_the_first_but_a_colleague_s_does_not(tmp_path):
    release = threading.Event()

    def worker_asked_by(name):
        return Jobs(tmp_path, lease_seconds=PATIENCE, asker=lambda: name)

    worker_asked_by("ana").poll("long", lambda report: release.wait(PATIENCE), wait=0)
    ana, ben = worker_asked_by("ana"), worker_asked_by("ben")
    assert ana.poll("second", lambda report: "ran", wait=0.1) == QUEUED
    assert ben.poll("other", lambda report: "ran", wait=PATIENCE) == "ran"
    release.set()
    assert ana.poll("second", lambda report: "ran", wait=PATIENCE) == "ran"


def test_the_settings_cap_uploads(site):
    client = site.start(mode="demo", upload_mb=1, uploads_total_mb=2)
    assert "limit of 1 MB" in client.put("/upload", data=bytes(1_000_001)).json["problem"]
    answers = [client.put("/upload", data=bytes(900_000)).status_code for _ in range(3)]
    assert answers == [201, 201, 413]
