# Stand-ins for the public images, from Debian's packages, so that deploy/check needs no image registry.
FROM sidetrip-standin-debian AS postgres
RUN mkdir /etc/postgresql-common \
    && echo 'create_main_cluster = false' >/etc/postgresql-common/createcluster.conf \
    && apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends postgresql \
    && install -d -o postgres -m 700 /var/lib/postgresql/data
COPY postgres /usr/local/bin/start-postgres
USER postgres
STOPSIGNAL SIGINT
CMD ["start-postgres"]

FROM sidetrip-standin-debian AS prometheus
RUN apt-get update && cd /tmp && apt-get download prometheus && dpkg-deb -x prometheus_*.deb package \
    && mv package/usr/bin/prometheus /usr/bin && rm -r /tmp/* && install -d -o nobody /prometheus
USER nobody
CMD ["prometheus", "--config.file=/etc/prometheus/prometheus.yml", "--storage.tsdb.path=/prometheus"]
