# From the repository's root: docker build -f deploy/Dockerfile -t sidetrip .
# The base must be Debian or Ubuntu, with a glibc no older than the one that the binary was built on.
ARG RUST_IMAGE=rust:1.95-bookworm
ARG BASE_IMAGE=debian:bookworm-slim

# With a binary at deploy/prebuilt/sidetrip nothing is compiled, and RUST_IMAGE may be the base image.
FROM ${RUST_IMAGE} AS build
WORKDIR /source
COPY . .
RUN if [ -f deploy/prebuilt/sidetrip ]; then install -D deploy/prebuilt/sidetrip /built/bin/sidetrip; \
    else cargo install --locked --path cli --root /built; fi

FROM ${BASE_IMAGE} AS sidetrip
# Java, Maven and bubblewrap are for JVM devices, and Postgres is for `sidetrip run`, which makes a cluster of its own.
RUN mkdir -p /etc/postgresql-common \
    && echo 'create_main_cluster = false' >/etc/postgresql-common/createcluster.conf \
    && apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends adb bubblewrap ca-certificates \
        default-jdk-headless maven postgresql tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home sidetrip
COPY deploy/container/ /usr/local/bin/
COPY --from=build /built/bin/sidetrip /usr/local/bin/
ENV SIDETRIP_LOG_FORMAT=json SIDETRIP_CACHE_DIR=/var/cache/sidetrip ADB_MDNS=0
# The JVM device's runtime, so that a container fetches nothing. A build can make no sandbox, and runs no app.
RUN sidetrip doctor --prepare --no-sandbox \
    && rm -rf /root/.m2 \
    && chmod -R a+rX "$SIDETRIP_CACHE_DIR" \
    && install -d -o sidetrip -g sidetrip "$SIDETRIP_CACHE_DIR/apps"
USER 10001:10001
WORKDIR /home/sidetrip
# tini reaps what adb and the emulators leave behind.
ENTRYPOINT ["tini", "--"]
CMD ["sidetrip", "--help"]

# The libraries that the SDK's emulator needs. The SDK has a licence of its own, so it is mounted, not copied in.
FROM sidetrip AS emulator
USER root
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends libdbus-1-3 libfontconfig1 libgl1 \
        libnss3 libpulse0 libx11-6 libxcomposite1 libxcursor1 libxdamage1 libxi6 libxkbfile1 \
    && rm -rf /var/lib/apt/lists/*
ENV ANDROID_HOME=/android/sdk
USER 10001:10001
CMD ["emulator-worker"]

FROM sidetrip
