# The alerts and the dashboard rely on these two job names.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: sidetrip-coordinator
    authorization:
      credentials_file: /run/secrets/viewer-token
    dns_sd_configs:
      - { names: [coordinator], type: A, port: 7471, refresh_interval: 10s }

  - job_name: sidetrip-worker
    dns_sd_configs:
      - { names: [worker], type: A, port: 7472, refresh_interval: 10s }
