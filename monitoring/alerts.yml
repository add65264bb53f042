# Example alert rules for the metrics of `regen watch --serve`. They expect a scrape job named regen.
#
# Give thresholds to regen (--alert 'mean>5') and page on regen_alert. A rule such as regen_lower > 5 is
# evaluated again and again, so by chance alone it fires far more often than the interval's level suggests.
groups:
  - name: regen-series
    rules:
      - alert: RegenAlertFiring
        expr: regen_alert == 1
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.series }}: {{ $labels.rule }}"

      - alert: RegenSeriesStalled
        expr: max without (statistic, status) (regen_status{status="stalled"}) == 1
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.series }} has stopped regenerating: it is overloaded, or at a new level"

      - alert: RegenSeriesDrifting
        expr: max without (statistic, status) (regen_status{status="drifting"}) == 1
        for: 30m
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.series }} is not steady, so its interval is doubtful"

      - alert: RegenSeriesIdle
        expr: max without (statistic, status) (regen_status{status="idle"}) == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.series }} has had no data lately"

  - name: regen-health
    rules:
      - alert: RegenDown
        expr: up{job="regen"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "regen on {{ $labels.instance }} cannot be scraped"

      - alert: RegenSkippingValues
        expr: rate(regen_skipped_total[10m]) > 0.05 * (rate(regen_observations_total[10m]) + rate(regen_skipped_total[10m]))
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "regen on {{ $labels.instance }} is skipping over 5% of its values"

      - alert: RegenRefusingKeys
        expr: increase(regen_refused_keys_total[10m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "regen on {{ $labels.instance }} is at its cap on series, and ignores new keys"

      - alert: RegenCheckpointsFailing
        expr: increase(regen_checkpoint_failures_total[10m]) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "regen on {{ $labels.instance }} cannot save its state"
