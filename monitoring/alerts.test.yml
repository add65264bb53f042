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

  - name: silence gives one alert for the series, whatever its statistics
    interval: 1m
    input_series:
      - { series: 'regen_alert{series="orders",statistic="mean",unit="s",rule="silent{shard>1}"}', values: 0 1 }
      - { series: 'regen_alert{series="orders",statistic="errors",rule="silent{shard>1}"}', values: 0 1 }
    alert_rule_test:
      - eval_time: 1m
        alertname: RegenAlertFiring
        exp_alerts:
          - exp_labels: { series: orders, rule: "silent{shard>1}", severity: critical }
            exp_annotations: { summary: "orders: silent{shard>1}" }

  - name: a lasting stall gives one alert for the series, whatever its statistics
    interval: 1m
    input_series:
      - { series: 'regen_status_code{series="orders",statistic="mean",unit="s"}', values: 0 6x5 }
      - { series: 'regen_status_code{series="orders",statistic="above:1"}', values: 0 6x5 }
      - { series: 'regen_status_code{series="emails",statistic="mean"}', values: 5x6 }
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

  - name: a change fires for a quarter of an hour, also in a young series, and a fresh start does not
    interval: 1m
    input_series:
      - { series: 'regen_epoch{series="orders",statistic="mean"}', values: 1 1 2x20 }
      - { series: 'regen_epoch{series="restarted",statistic="mean"}', values: 3 3 1x20 }
    alert_rule_test:
      - { eval_time: 1m, alertname: RegenSeriesChanged }
      - eval_time: 2m
        alertname: RegenSeriesChanged
        exp_alerts:
          - exp_labels: { series: orders, severity: warning }
            exp_annotations: { summary: orders has changed level }
      - { eval_time: 18m, alertname: RegenSeriesChanged }

  - name: checkpoints that hang fire, though no failure is counted
    interval: 1m
    input_series:
      - { series: 'regen_ready{instance="a"}', values: 1 0x5 }
      - { series: 'regen_ready{instance="b"}', values: 1 0 1x4 }
    alert_rule_test:
      - eval_time: 3m
        alertname: RegenStuck
        exp_alerts:
          - exp_labels: { instance: a, severity: critical }
            exp_annotations: { summary: "regen on a has stuck input, output or checkpoints; its /readyz says which" }
