# Production settings for Flink 2.2. docs/operations.md explains them, and the job's own locsme.* keys.

# Flink needs these on Java 17. A stock config.yaml has a longer list, which also serves.
env.java.opts.all: --add-opens=java.base/java.lang=ALL-UNNAMED --add-opens=java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.util.concurrent=ALL-UNNAMED --add-opens=java.base/java.nio=ALL-UNNAMED --add-opens=java.base/sun.nio.ch=ALL-UNNAMED
# The vector kernels. Without it the beams are the same, and come more slowly.
env.java.opts.taskmanager: --add-modules=jdk.incubator.vector

# Loopback until you say otherwise.
jobmanager.rpc.address: localhost
jobmanager.bind-host: localhost
taskmanager.bind-host: localhost
rest.address: localhost
rest.bind-address: localhost

jobmanager.memory.process.size: 1600m
taskmanager.memory.process.size: 4g
# The heap backend needs none. For RocksDB, raise this.
taskmanager.memory.managed.size: 256m
taskmanager.numberOfTaskSlots: 2
parallelism.default: 1
# The most that the job can be rescaled to. It cannot change once there is a savepoint.
pipeline.max-parallelism: 720

state.backend.type: hashmap

# With exactly-once delivery, output appears at each checkpoint.
execution.checkpointing.interval: 2s
execution.checkpointing.min-pause: 500ms
# Well under Kafka's transaction timeout of 15 minutes.
execution.checkpointing.timeout: 5min
execution.checkpointing.tolerable-failed-checkpoints: 1
execution.checkpointing.incremental: true
execution.checkpointing.num-retained: 3
execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
# On more than one machine, these must be shared storage, such as s3:// or hdfs://.
execution.checkpointing.dir: file:///var/lib/locsme/checkpoints
execution.checkpointing.savepoint-dir: file:///var/lib/locsme/savepoints

# High availability lets a new JobManager resume the job from its last checkpoint. It needs ZooKeeper:
#   high-availability.type: zookeeper
#   high-availability.zookeeper.quorum: zookeeper:2181
high-availability.storageDir: file:///var/lib/locsme/recovery
# A new JobManager waits so long for the old one. A shorter break in the connection restarts nothing.
high-availability.zookeeper.client.session-timeout: 20s
high-availability.zookeeper.client.tolerate-suspended-connections: true
high-availability.zookeeper.client.retry-wait: 1s
high-availability.zookeeper.client.max-retry-attempts: 20

# Never give up: a broker's outage should cost time, not the job.
restart-strategy.type: exponential-delay
restart-strategy.exponential-delay.initial-backoff: 1s
restart-strategy.exponential-delay.max-backoff: 30s

# A block that spans two network buffers is copied once more, and each buffer wakes two threads.
# Past a parallelism of about 300, these need a larger taskmanager.memory.network.fraction.
taskmanager.memory.segment-size: 128kb
