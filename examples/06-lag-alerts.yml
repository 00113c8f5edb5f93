# Prometheus alert rules for a pipeline. Name this file under `rule_files`, and scrape /metrics.
# Every server of a namespace gives the same figures, so the rules take the largest.
groups:
  - name: tailrace
    rules:
      - alert: TailraceBehind
        expr: max by (job, processor) (tailrace_lag_seconds) > 30
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.processor }} is {{ $value | humanizeDuration }} behind the log'

      - alert: TailraceNotWorking
        expr: max by (job, processor, state) (tailrace_partition_state{state=~"stalled|stopped"}) == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.processor }} has a partition that is {{ $labels.state }}'

      # Lag cannot be measured in an outage, so the rules above fall silent then.
      - alert: TailraceOutage
        expr: max by (job, part) (tailrace_reachable) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'the {{ $labels.part }} is out of reach'

      - alert: TailraceUnseen
        expr: absent(tailrace_reachable)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: no Tailrace server is being scraped

      - alert: TailraceRejecting
        expr: max by (job, processor) (increase(tailrace_rejected_records_total[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.processor }} has set records aside; `tailrace rejects` says why'
