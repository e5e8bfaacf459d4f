# docker build -f docker/Dockerfile -t exchange-simulator .
#
# BASE is any Debian or Ubuntu image with Python 3.11 or later and its venv module.
# For a private package index, add --secret id=pip,src=pip.conf and --secret id=ca,src=bundle.crt.
ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
RUN headers=$(python3 -c 'import sysconfig; print(sysconfig.get_path("include"))') \
    && apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        g++ $(test -f "$headers/Python.h" || echo python3-dev) >/dev/null \
    && rm -rf /var/lib/apt/lists/*
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_CONFIG_FILE=/run/secrets/pip
WORKDIR /src
COPY . .
RUN --mount=type=secret,id=pip --mount=type=secret,id=ca \
    if [ -s /run/secrets/ca ]; then export PIP_CERT=/run/secrets/ca; fi \
    && python3 -m venv /opt/exchange \
    && /opt/exchange/bin/pip install -q -c constraints.txt . \
    && /opt/exchange/bin/pip uninstall -q -y pip setuptools

FROM build AS build-client
RUN --mount=type=secret,id=pip --mount=type=secret,id=ca \
    if [ -s /run/secrets/ca ]; then export PIP_CERT=/run/secrets/ca; fi \
    && /opt/exchange/bin/python -m ensurepip >/dev/null \
    && install="/opt/exchange/bin/python -m pip install -q -c constraints.txt" \
    && { $install --only-binary :all: quickfix-py || $install quickfix; }

FROM ${BASE} AS runtime
# The official Python images ship no bytecode, and a user who is not root could never cache it.
# Group 0 may write /data, for clusters that pick the user themselves.
RUN python3 -m compileall -q -x '/(tests?|lib2to3|idlelib|site-packages)/' \
        "$(python3 -c 'import sysconfig; print(sysconfig.get_path("stdlib"))')" \
    && useradd --uid 10001 --no-create-home --home-dir /tmp exchange \
    && install -d -o exchange -g root -m 0770 /data
ENV PATH=/opt/exchange/bin:$PATH
USER 10001
WORKDIR /tmp

# The example QuickFIX client, for compose.yaml.
FROM runtime AS client
COPY --from=build-client /opt/exchange /opt/exchange
COPY examples /examples
ENTRYPOINT ["python", "/examples/quickfix_client.py"]

FROM runtime AS venue
COPY --from=build /opt/exchange /opt/exchange
ENV EXCHANGE_HOST=0.0.0.0 EXCHANGE_DATA_DIR=/data
VOLUME /data
EXPOSE 9878 9879 9880
STOPSIGNAL SIGTERM
HEALTHCHECK --interval=5s --timeout=10s --start-period=30s CMD ["exchange", "wait", "--timeout", "5"]
ENTRYPOINT ["exchange"]
CMD ["serve"]
