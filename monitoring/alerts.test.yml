# promtool test rules monitoring/alerts.test.yml
rule_files:
  - alerts.yml

tests:
  - name: a rule fires while regen says so
    interval: 1m
    input_series:
      - { series: 'regen_alert{series="orders",statistic="mean",rule="mean>5"}', values: 0 0 1 1 0 }
    alert_rule_test:
      - { eval_time: 1m, alertname: RegenAlertFiring }
      - eval_time: 2m
        alertname: RegenAlertFiring
        exp_alerts:
          - exp_labels: { series: orders, statistic: mean, rule: mean>5, severity: critical }
            exp_annotations: { summary: "orders: mean>5" }
      - { eval_time: 4m, alertname: RegenAlertFiring }

  - name: a lasting stall gives one alert for the series, whatever its statistics
    interval: 1m
    input_series:
      - { series: 'regen_status{series="orders",statistic="mean",status="stalled"}', values: 0 1x5 }
      - { series: 'regen_status{series="orders",statistic="p99",status="stalled"}', values: 0 1x5 }
      - { series: 'regen_status{series="emails",statistic="mean",status="stalled"}', values: 0x6 }
    alert_rule_test:
      - { eval_time: 2m, alertname: RegenSeriesStalled }
      - eval_time: 4m
        alertname: RegenSeriesStalled
        exp_alerts:
          - exp_labels: { series: orders, severity: warning }
            exp_annotations: { summary: "orders has stopped regenerating: it is overloaded, or at a new level" }

  - name: skipping everything fires, and skipping one value in a hundred does not
    interval: 1m
    input_series:
      - { series: 'regen_skipped_total{instance="a"}', values: 0+100x30 }
      - { series: 'regen_observations_total{instance="a"}', values: 0x30 }
      - { series: 'regen_skipped_total{instance="b"}', values: 0+1x30 }
      - { series: 'regen_observations_total{instance="b"}', values: 0+99x30 }
    alert_rule_test:
      - eval_time: 25m
        alertname: RegenSkippingValues
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations: { summary: regen on a is skipping over 5% of its values }
