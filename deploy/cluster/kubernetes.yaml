# Replicas and workers. They need a NATS with JetStream, and a Secret named maxmunch: see docs/scaling.md.
apiVersion: v1
kind: ConfigMap
metadata:
  name: maxmunch-settings
data:
  MAXMUNCH_PIPELINES: /etc/maxmunch/pipelines.yaml
  MAXMUNCH_NATS_REPLICAS: '3'
  MAXMUNCH_MAX_SPOOL_BYTES: 4GiB
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: maxmunch-pipelines
data:
  pipelines.yaml: |
    pipelines:
      app:
        grammar: log
        mask: [secrets, personal]
        sink: nats
---
apiVersion: v1
kind: Service
metadata:
  name: maxmunch
spec:
  selector: { app: maxmunch }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: maxmunch
spec:
  selector:
    matchLabels: { app: maxmunch }
  template:
    metadata:
      labels: { app: maxmunch }
    spec:
      # The pause before SIGTERM and the 25 seconds of the drain must both fit.
      terminationGracePeriodSeconds: 40
      automountServiceAccountToken: false
      # Kubernetes would otherwise set MAXMUNCH_PORT to the address of the Service.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: maxmunch
          image: maxmunch:0.1.0
          args: [serve]
          envFrom:
            - configMapRef: { name: maxmunch-settings }
            - secretRef: { name: maxmunch }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          # Time for the Service to stop sending new connections here.
          lifecycle:
            preStop:
              exec: { command: [sleep, '5'] }
          # The limit is the memory budget: see docs/limits.md. Scans need 512Mi, and the rest is for compiles and their cache.
          resources:
            requests: { cpu: '1', memory: 1Gi }
            limits: { cpu: '2', memory: 1Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: pipelines, mountPath: /etc/maxmunch, readOnly: true }
            - { name: spool, mountPath: /data }
      volumes:
        - { name: pipelines, configMap: { name: maxmunch-pipelines } }
        - { name: spool, emptyDir: { sizeLimit: 5Gi } }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: maxmunch
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: maxmunch }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: maxmunch-worker
spec:
  selector:
    matchLabels: { app: maxmunch-worker }
  template:
    metadata:
      labels: { app: maxmunch-worker }
    spec:
      terminationGracePeriodSeconds: 40
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: maxmunch
          image: maxmunch:0.1.0
          args: [worker]
          envFrom:
            - configMapRef: { name: maxmunch-settings }
            - secretRef: { name: maxmunch }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: '2', memory: 512Mi }
            limits: { cpu: '2', memory: 512Mi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: pipelines, mountPath: /etc/maxmunch, readOnly: true }
            - { name: spool, mountPath: /data }
      volumes:
        - { name: pipelines, configMap: { name: maxmunch-pipelines } }
        - { name: spool, emptyDir: { sizeLimit: 5Gi } }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: maxmunch-worker
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: maxmunch-worker }
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
