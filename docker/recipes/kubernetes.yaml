# One venue for one group of symbols. For another group, copy this file under another name.
#   kubectl create secret generic exchange --from-literal=token="$(openssl rand -hex 16)"
apiVersion: v1
kind: ConfigMap
metadata:
  name: exchange
data:
  exchange.toml: |
    [venue]
    securities = "securities.csv"
    accept_unknown = true
  securities.csv: |
    symbol,prev_close
    ZVZZT,10.00
    ZWZZT,20.00
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: exchange
spec:
  replicas: 1  # two replicas would be two separate markets
  strategy: {type: Recreate}
  selector:
    matchLabels: {app: exchange}
  template:
    metadata:
      labels: {app: exchange}
    spec:
      enableServiceLinks: false  # they would add EXCHANGE_* variables of their own
      securityContext: {runAsNonRoot: true, fsGroup: 10001}
      containers:
        - name: exchange
          image: exchange-simulator:0.1.0  # in your own registry
          env:
            - {name: EXCHANGE_CONFIG, value: /config/exchange.toml}
            - name: EXCHANGE_TOKEN
              valueFrom:
                secretKeyRef: {name: exchange, key: token}
          ports:
            - {name: fix, containerPort: 9878}
            - {name: itch, containerPort: 9879}
            - {name: http, containerPort: 9880}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "1", memory: 512Mi}
          volumeMounts:
            - {name: config, mountPath: /config, readOnly: true}
            - {name: data, mountPath: /data}
      volumes:
        - name: config
          configMap: {name: exchange}
        - name: data
          emptyDir: {}  # a persistentVolumeClaim keeps the day when the pod moves
---
apiVersion: v1
kind: Service
metadata:
  name: exchange
spec:
  selector: {app: exchange}
  ports:
    - {name: fix, port: 9878}
    - {name: itch, port: 9879}
    - {name: http, port: 9880}
