# The job for the Apache Flink Kubernetes Operator. Change the image, the bucket and the brokers.
# It is checked against the schema of the operator 1.16.1, and has never been run on a cluster.
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: locsme
spec:
  image: REGISTRY/locsme:TAG
  flinkVersion: v2_2
  # The operator's Helm chart makes this account. High availability needs its rights on ConfigMaps.
  serviceAccount: flink
  job:
    jarURI: local:///opt/flink/usrlib/locsme-job.jar
    entryClass: io.locsme.job.JobMain
    parallelism: 2
    # Any change to this file stops the job with a savepoint, and starts it again from there.
    upgradeMode: savepoint
    state: running
  flinkConfiguration:
    locsme.brokers: kafka:9092
    # For SASL and TLS, from the secret that is mounted below:
    # locsme.kafka-config: /etc/locsme/kafka.properties

    high-availability.type: kubernetes
    high-availability.storageDir: s3://BUCKET/locsme/recovery
    execution.checkpointing.dir: s3://BUCKET/locsme/checkpoints
    execution.checkpointing.savepoint-dir: s3://BUCKET/locsme/savepoints

    # A TaskManager asks for one core for each slot. The rest is as in config.yaml, which explains it.
    taskmanager.numberOfTaskSlots: "2"
    taskmanager.memory.process.size: 4g
    taskmanager.memory.managed.size: 256m
    jobmanager.memory.process.size: 1600m
    env.java.opts.all: --add-opens=java.base/java.lang=ALL-UNNAMED --add-opens=java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.util.concurrent=ALL-UNNAMED --add-opens=java.base/java.nio=ALL-UNNAMED --add-opens=java.base/sun.nio.ch=ALL-UNNAMED
    env.java.opts.taskmanager: --add-modules=jdk.incubator.vector
    pipeline.max-parallelism: "720"
    state.backend.type: hashmap
    execution.checkpointing.interval: 2s
    execution.checkpointing.min-pause: 500ms
    execution.checkpointing.timeout: 5min
    execution.checkpointing.tolerable-failed-checkpoints: "1"
    execution.checkpointing.incremental: "true"
    execution.checkpointing.num-retained: "3"
    execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
    restart-strategy.type: exponential-delay
    restart-strategy.exponential-delay.initial-backoff: 1s
    restart-strategy.exponential-delay.max-backoff: 30s
    taskmanager.memory.segment-size: 128kb
  podTemplate:
    spec:
      containers:
        - name: flink-main-container
          volumeMounts:
            - {name: kafka, mountPath: /etc/locsme, readOnly: true}
      volumes:
        - name: kafka
          secret: {secretName: locsme-kafka, optional: true}
