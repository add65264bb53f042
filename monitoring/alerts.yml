# Example alert rules for the metrics of `regen watch --serve`, of MapRegen, or of the library through OpenTelemetry.
# They expect a scrape job named regen.
#
# Give thresholds to regen (--alert 'mean>5') and page on regen_alert. A rule such as regen_lower > 5 is
# evaluated again and again, so by chance alone it fires far more often than the interval's level suggests.
# Also give it --alert silent, which knows each series' usual gaps, to hear of one that stops.
groups:
  - name: regen-series
    rules:
      - alert: RegenAlertFiring
        # A rule with no threshold, such as silent, is listed under every statistic of its series. It is one alert.
        expr: >
          regen_alert{rule=~"[^{]*([{].*[}])?[<>][^}]*"} == 1
          or max without (statistic, unit) (regen_alert{rule!~"[^{]*([{].*[}])?[<>][^}]*"}) == 1
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.series }}: {{ $labels.rule }}"

      - alert: RegenSeriesChanged
        expr: max without (statistic, unit) (regen_epoch - min_over_time(regen_epoch[15m])) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.series }} has changed level"

      - alert: RegenSeriesStalled
        expr: max without (statistic, unit) (regen_status_code == bool 6) == 1
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.series }} has stopped regenerating: it is overloaded, or at a new level"

      - alert: RegenSeriesDrifting
        expr: max without (statistic, unit) (regen_status_code == bool 5) == 1
        for: 30m
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.series }} is not steady, so its interval is doubtful"

  - name: regen-health
    rules:
      - alert: RegenDown
        expr: up{job="regen"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "regen on {{ $labels.instance }} cannot be scraped"

      - alert: RegenStuck
        expr: regen_ready == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "regen on {{ $labels.instance }} has stuck input, output or checkpoints; its /readyz says which"

      # Past its limit on points, OpenTelemetry exports no more series, so their alerts would go unseen.
      - alert: RegenMetricsOverflow
        expr: count by (job, instance) (regen_status_code{otel_metric_overflow="true"} or regen_alert{otel_metric_overflow="true"})
        labels:
          severity: critical
        annotations:
          summary: "regen on {{ $labels.instance }} has more results than OpenTelemetry exports; raise its CardinalityLimit"

      - alert: RegenDroppingValues
        expr: increase(regen_dropped_total[10m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "regen on {{ $labels.instance }} cannot keep up, and drops values"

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
