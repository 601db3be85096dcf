apiVersion: 1
providers:
  - name: Sidetrip
    type: file
    options:
      path: /etc/grafana/provisioning/dashboards
