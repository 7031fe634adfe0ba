# Kafka, the topics, ZooKeeper, Flink with the job, and the live page. Build the jars first: bin/locsme --version
version: "3.9"

x-flink: &flink
  image: flink:2.2.1-java17
  user: flink
  restart: unless-stopped
  # The image edits its config.yaml, so ours is copied in rather than mounted over it.
  entrypoint:
    - bash
    - -c
    - cp /locsme/config.yaml /opt/flink/conf/ && exec /docker-entrypoint.sh "$$@" $${SAVEPOINT:+--fromSavepoint "$$SAVEPOINT"}
    - entrypoint
  environment: &flink-environment
    JOB_MANAGER_RPC_ADDRESS: jobmanager
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      jobmanager.bind-host: 0.0.0.0
      taskmanager.bind-host: 0.0.0.0
      rest.address: jobmanager
      rest.bind-address: 0.0.0.0
      high-availability.type: zookeeper
      high-availability.zookeeper.quorum: zookeeper:2181
      high-availability.cluster-id: locsme
      execution.shutdown-on-application-finish: false
      env.java.opts.taskmanager: --add-modules=jdk.incubator.vector
      locsme.brokers: kafka:19092
  volumes:
    - ./flink-conf/config.yaml:/locsme/config.yaml:ro
    - ./target/locsme-job.jar:/opt/flink/usrlib/locsme-job.jar:ro
    - state:/var/lib/locsme

services:
  kafka:
    image: apache/kafka:4.2.2
    restart: unless-stopped
    ports:
      - "127.0.0.1:9092:9092"
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: HOST://:9092,INTERNAL://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092 --list
      interval: 10s
      timeout: 15s
      retries: 12

  topics:
    image: apache/kafka:4.2.2
    depends_on:
      kafka:
        condition: service_healthy
    command:
      - bash
      - -ec
      - |
        for role in snapshots beams status rejects; do
          /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092 --create --if-not-exists \
            --topic locsme.$$role --partitions 4
        done

  zookeeper:
    image: zookeeper:3.9
    restart: unless-stopped
    environment:
      ZOO_ADMINSERVER_ENABLED: "false"
      ZOO_AUTOPURGE_PURGEINTERVAL: 1
    volumes:
      - zookeeper:/data
      - zookeeper-log:/datalog

  # A new volume belongs to root. This hands it to the image's user flink.
  state:
    image: busybox:1.37
    command: chown 9999:9999 /var/lib/locsme
    volumes:
      - state:/var/lib/locsme

  # It starts the job, or resumes it from its last checkpoint.
  jobmanager:
    <<: *flink
    command: standalone-job --job-classname io.locsme.job.JobMain
    environment:
      <<: *flink-environment
      SAVEPOINT: ${SAVEPOINT:-}
    ports:
      - "127.0.0.1:8081:8081"
    depends_on:
      topics:
        condition: service_completed_successfully
      state:
        condition: service_completed_successfully
      zookeeper:
        condition: service_started
    healthcheck:
      test: wget -qO- http://localhost:8081/overview
      interval: 5s
      retries: 24

  taskmanager:
    <<: *flink
    command: taskmanager
    depends_on:
      jobmanager:
        condition: service_started

  # The live page and /metrics. Flink's image is used for its Java alone.
  watch:
    image: flink:2.2.1-java17
    user: flink
    restart: unless-stopped
    entrypoint: [java, -Xmx1g, -Dlocsme.log=/tmp/locsme.log, -jar, /locsme/locsme.jar]
    command: watch --brokers kafka:19092 --bind 0.0.0.0 --port 8082 --allow-host watch
    ports:
      - "127.0.0.1:8082:8082"
    volumes:
      - ./target/locsme.jar:/locsme/locsme.jar:ro
      - ./target/lib:/locsme/lib:ro
    depends_on:
      topics:
        condition: service_completed_successfully

volumes:
  kafka:
  state:
  zookeeper:
  zookeeper-log:
