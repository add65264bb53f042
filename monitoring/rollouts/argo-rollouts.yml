# An analysis for Argo Rollouts that asks a live canary for its verdict. It was checked against Argo Rollouts' documentation
# and source, and has not been run in a cluster.
#
# Start a fresh monitor for each rollout, behind a Service, so that no verdict rests on an earlier canary's values:
#   regen watch --kafka broker:9092 --topic requests --value wait_ms --by track=stable --serve 0.0.0.0:8080
# Then name this template in a step of the Rollout, after the canary has been given traffic:
#   - setWeight: 10
#   - analysis: {templates: [{templateName: regen-verdict}]}
apiVersion: argoproj.io/v1alpha1
kind: AnalysisTemplate
metadata:
  name: regen-verdict
spec:
  args:
    - name: regen
      value: http://regen.default.svc.cluster.local:8080
  metrics:
    # Aborts as soon as the canary is worse. "unsure" meets neither condition, so Argo calls it inconclusive, and would pause
    # at the first one unless the limit were raised. /verdict always answers 200, since Argo counts all but 2xx as an error.
    - name: not-worse
      interval: 30s
      count: 30
      inconclusiveLimit: 30
      # By default the fifth failed request in a row aborts the rollout, and a restart of the monitor may take longer than that.
      consecutiveErrorLimit: 30
      successCondition: result == "better" || result == "no-worse"
      failureCondition: result == "worse"
      provider:
        web:
          url: "{{args.regen}}/verdict"
          jsonPath: "{$.verdict}"
    # Argo passes a metric that reaches its count within its limits, however many answers were inconclusive. So the last word
    # is this one measurement: if the verdict is still "unsure", as for a canary that has died, the rollout pauses.
    - name: acceptable
      initialDelay: 15m
      consecutiveErrorLimit: 30
      successCondition: result == "better" || result == "no-worse"
      failureCondition: result == "worse"
      provider:
        web:
          url: "{{args.regen}}/verdict"
          jsonPath: "{$.verdict}"
