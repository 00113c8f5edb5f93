# For `promtool test rules`.
rule_files: [../../../examples/06-lag-alerts.yml]
tests:
  - interval: 1m
    input_series:
      - { series: 'tailrace_lag_seconds{processor="ratings",partition="0"}', values: 90x10 }
      - { series: 'tailrace_lag_seconds{processor="talks",partition="0"}', values: 90 90 0x8 }
      - { series: 'tailrace_partition_state{processor="lsh",state="stopped"}', values: 1x10 }
      - { series: 'tailrace_partition_state{processor="talks",state="ok"}', values: 1x10 }
    alert_rule_test:
      - alertname: TailraceBehind
        eval_time: 6m
        exp_alerts:
          - exp_labels: { processor: ratings, severity: warning }
            exp_annotations: { summary: ratings is 1m 30s behind the log }
      - alertname: TailraceNotWorking
        eval_time: 6m
        exp_alerts:
          - exp_labels: { processor: lsh, state: stopped, severity: critical }
            exp_annotations: { summary: lsh has a partition that is stopped }
