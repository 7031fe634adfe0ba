# Kafka, Flink, the topics and the job. Build the job jar first: bin/locsme --version
version: "3.9"

x-flink: &flink
  image: flink:2.2.1-java17
  # The image edits its config.yaml, so ours is copied in rather than mounted over it.
  entrypoint:
    - bash
    - -c
    - cp /locsme/config.yaml /opt/flink/conf/ && chown flink /var/lib/locsme && exec /docker-entrypoint.sh "$$@"
    - entrypoint
  user: root
  environment:
    JOB_MANAGER_RPC_ADDRESS: jobmanager
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      jobmanager.bind-host: 0.0.0.0
      taskmanager.bind-host: 0.0.0.0
      rest.address: jobmanager
      rest.bind-address: 0.0.0.0
      locsme.brokers: kafka:19092
  volumes:
    - ./flink-conf/config.yaml:/locsme/config.yaml:ro
    - ./target/locsme-job.jar:/locsme/locsme-job.jar:ro
    - state:/var/lib/locsme

services:
  kafka:
    image: apache/kafka:4.2.0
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
    image: apache/kafka:4.2.0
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

  jobmanager:
    <<: *flink
    command: jobmanager
    restart: unless-stopped
    ports:
      - "127.0.0.1:8081:8081"
    healthcheck:
      test: wget -qO- http://localhost:8081/overview
      interval: 5s
      retries: 24

  taskmanager:
    <<: *flink
    command: taskmanager
    restart: unless-stopped
    depends_on:
      jobmanager:
        condition: service_healthy
    healthcheck:
      test: wget -qO- http://jobmanager:8081/taskmanagers | grep -qF "$$(hostname -i)"
      interval: 5s
      retries: 24

  job:
    <<: *flink
    # A second copy of the job would fence the first one's transactions.
    command:
      - bash
      - -c
      - "flink list -r | grep -q ' : locsme ' || flink run -d /locsme/locsme-job.jar"
    depends_on:
      topics:
        condition: service_completed_successfully
      taskmanager:
        condition: service_healthy

volumes:
  kafka:
  state:
