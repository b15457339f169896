FROM python:3.13-slim-bookworm

# PDFs need Pango. The report brings its own font; DejaVu stands in for letters that it lacks.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml README.md LICENSE /src/
COPY reporter /src/reporter
COPY templates /src/templates
RUN python -m venv /opt/wind-reporter \
    && /opt/wind-reporter/bin/pip install --no-cache-dir '/src[netcdf]' \
    && rm -rf /src

RUN useradd --uid 1000 --user-group --no-create-home wind && install -d -o wind -g wind /data

# Font caches go to HOME, which must be writable whichever user the container is given.
ENV PATH=/opt/wind-reporter/bin:$PATH HOME=/tmp
USER wind
WORKDIR /data
VOLUME /data

HEALTHCHECK --interval=5m --timeout=1m --start-period=30m CMD ["wind-reporter", "status", "--check"]
ENTRYPOINT ["wind-reporter"]
CMD ["serve"]
