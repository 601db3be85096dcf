# Each pod is one worker with two emulators. scaling.yaml sets the number of pods.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: emulators
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: sidetrip-worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: sidetrip-worker, app.kubernetes.io/component: worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # A worker drains for up to 60 s.
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        # The group that owns /dev/kvm on the nodes.
        supplementalGroups: [993]
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: sidetrip-emulator
          env:
            - { name: SIDETRIP_COORDINATOR, value: "http://coordinator:7470" }
            - { name: SIDETRIP_TOKEN_FILE, value: /run/secrets/worker-token }
            - { name: SIDETRIP_HTTP_LISTEN, value: "0.0.0.0:7472" }
            - { name: SIDETRIP_LABEL, value: emulator }
            - { name: SIDETRIP_AVD, value: test }
            - { name: SIDETRIP_COUNT, value: "2" }
          ports:
            - { name: http, containerPort: 7472 }
          # No port is open until the AVD is copied.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "4", memory: 8Gi }
            # A device plugin hands out /dev/kvm, so the pod needs no privilege. KubeVirt's is devices.kubevirt.io/kvm.
            limits: { memory: 10Gi, devic.es/kvm: "1" }
          volumeMounts:
            - { name: token, mountPath: /run/secrets, readOnly: true }
            - { name: android, mountPath: /android, readOnly: true }
            - { name: home, mountPath: /home/sidetrip }
            - { name: downloads, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      volumes:
        - name: token
          secret:
            secretName: sidetrip
            items: [{ key: worker-token, path: worker-token }]
        # It holds sdk/ and avd/.
        - name: android
          persistentVolumeClaim: { claimName: android, readOnly: true }
        - { name: home, emptyDir: {} }
        - { name: downloads, emptyDir: {} }
