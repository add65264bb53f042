# A Flagger canary that is promoted only when a live canary finds it acceptable, and rolled back when it finds it worse. It was
# checked against Flagger's documentation and source, and has not been run in a cluster.
#
# Start a fresh monitor for each rollout, behind a Service, so that no verdict rests on an earlier canary's values:
#   regen watch --kafka broker:9092 --topic requests --value wait_ms --by track=primary --serve 0.0.0.0:8080
apiVersion: flagger.app/v1beta1
kind: Canary
metadata:
  name: shop
spec:
  targetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: shop
  service:
    port: 8080
  analysis:
    interval: 1m
    threshold: 5
    stepWeight: 10
    maxWeight: 30
    # Flagger posts to each hook, and takes a status above 202, or no answer, for "no". A closed gate answers 412.
    # So while the verdict is "unsure", or the monitor is down, the canary is neither promoted nor rolled back.
    webhooks:
      - name: regen-acceptable
        type: confirm-promotion
        url: http://regen.default:8080/gates/acceptable
      - name: regen-worse
        type: rollback
        url: http://regen.default:8080/gates/worse
