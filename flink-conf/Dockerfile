# The job's image, for deployment.yaml. Its context is the folder that holds locsme-job.jar:
#   docker build -f flink-conf/Dockerfile -t REGISTRY/locsme:TAG target
FROM flink:2.2.1-java17

# For checkpoints in S3. /opt/flink/opt also has the plugins of other object stores.
RUN mkdir -p /opt/flink/plugins/s3 && cp /opt/flink/opt/flink-s3-fs-presto-*.jar /opt/flink/plugins/s3/

# A Kafka login module goes here too. In /opt/flink/lib it could not see Kafka's classes.
COPY --chown=flink:flink locsme-job.jar /opt/flink/usrlib/locsme-job.jar
