# Scrapes `regen watch --serve 8080` on this machine: prometheus --config.file=monitoring/prometheus.yml
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: regen
    static_configs:
      - targets: ["127.0.0.1:8080"]
