# Each pod is one worker with four JVM devices. scaling.yaml sets the number of pods.
# docs/operations.md says what the sandbox needs of the cluster.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: jvm
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: sidetrip-jvm-worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: sidetrip-jvm-worker, app.kubernetes.io/component: worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # A worker drains for up to 60 s.
      terminationGracePeriodSeconds: 75
      # Only a pod with a user namespace of its own may have an unmasked /proc.
      hostUsers: false
      securityContext:
        runAsNonRoot: true
        # The runtime's profiles forbid the namespaces and mounts that bubblewrap makes.
        seccompProfile: { type: Unconfined }
        # On Ubuntu 24.04 nodes: { type: Localhost, localhostProfile: sidetrip }, from deploy/apparmor.
        appArmorProfile: { type: Unconfined }
      containers:
        - name: worker
          image: sidetrip
          args: [sidetrip, worker]
          env:
            - { name: SIDETRIP_COORDINATOR, value: "http://coordinator:7470" }
            - { name: SIDETRIP_TOKEN_FILE, value: /run/secrets/worker-token }
            - { name: SIDETRIP_HTTP_LISTEN, value: "0.0.0.0:7472" }
            - { name: SIDETRIP_JVM, value: "4" }
            # The hosts that campaigns may let their apps reach, with commas between.
            - { name: SIDETRIP_ALLOW_HOST, value: "" }
          ports:
            - { name: http, containerPort: 7472 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 5
            failureThreshold: 24
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "4", memory: 6Gi }
            # Above the sum of the sandboxes' own limits, so that a greedy app costs one test and not the pod.
            limits: { memory: 12Gi }
          volumeMounts:
            - { name: token, mountPath: /run/secrets, readOnly: true }
            - { name: downloads, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
            # The kernel gives the sandbox a /proc of its own only if no part of the container's is hidden.
            procMount: Unmasked
      volumes:
        - name: token
          secret:
            secretName: sidetrip
            items: [{ key: worker-token, path: worker-token }]
        - { name: downloads, emptyDir: {} }
