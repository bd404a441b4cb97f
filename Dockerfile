# tests/install/check_container.py runs these instructions without Docker.
FROM python:3.11-slim-bookworm

ENV PATH=/opt/tocsin/bin:$PATH
WORKDIR /src

# Dependencies first, so that a change to the code reuses this layer.
COPY requirements.txt ./
RUN python -m venv /opt/tocsin \
    && /opt/tocsin/bin/pip install --no-cache-dir --require-hashes -r requirements.txt

COPY pyproject.toml README.md ./
COPY core core
COPY app app
COPY assets assets
COPY data data
RUN /opt/tocsin/bin/pip install --no-cache-dir --no-deps --no-build-isolation . \
    && install -d -o 10001 -g 10001 -m 700 /var/lib/tocsin

# The install belongs to root. The server can write only to its data folder.
ENV TOCSIN_DATA_DIR=/var/lib/tocsin \
    NUMBA_CACHE_DIR=/var/lib/tocsin/numba \
    HOME=/nonexistent \
    WEB_CONCURRENCY=2 \
    OPENBLAS_NUM_THREADS=1 \
    PYTHONUNBUFFERED=1
WORKDIR /opt/tocsin
USER 10001:10001
VOLUME /var/lib/tocsin
EXPOSE 8050

HEALTHCHECK --interval=30s --timeout=10s --start-period=90s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8050/healthz', timeout=8)"]

# The control socket would need a writable HOME.
CMD ["gunicorn", "--bind", "0.0.0.0:8050", "--preload", "--threads", "4", "--timeout", "120", "--no-control-socket", "tocsin_app.wsgi:application"]
