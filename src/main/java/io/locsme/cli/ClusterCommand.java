package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.kafka.UnavailableException;
import io.locsme.local.Daemon;
import io.locsme.local.Installation;
import io.locsme.local.LocalCluster;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "cluster",
    description =
        "Start or stop a local broker, ZooKeeper, JobManager and TaskManagers, as separate"
            + " processes. Jobs resume by themselves.",
    footer = {
      "%nExamples:",
      "  locsme cluster start --taskmanagers 2",
      "  locsme-cluster/bin/flink run -d target/locsme-job.jar",
      "  locsme cluster stop"
    })
final class ClusterCommand implements Callable<Integer> {
  enum Action {
    START,
    STATUS,
    STOP
  }

  @Parameters(
      paramLabel = "start|status|stop",
      description = "On a running cluster, start only replaces the processes that have died.")
  Action action;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Its settings, topics, checkpoints and logs. Default: ${DEFAULT-VALUE}.")
  Path folder = Path.of("locsme-cluster");

  @Option(names = "--taskmanagers", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  int taskManagers = 1;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "Of each new topic. Default: ${DEFAULT-VALUE}.")
  int partitions = 4;

  @Option(
      names = "--kafka-port",
      paramLabel = "PORT",
      description = "0 takes any free one. Default: ${DEFAULT-VALUE}.")
  int kafkaPort = 9092;

  @Option(
      names = "--web-port",
      paramLabel = "PORT",
      description = "0 takes any free one. Default: ${DEFAULT-VALUE}.")
  int webPort = 8081;

  @Option(names = "-D", paramLabel = "KEY=VALUE", description = "Overrides flink-conf/config.yaml.")
  Map<String, String> overrides = new HashMap<>();

  @Override
  public Integer call() throws Exception {
    LocalCluster cluster = new LocalCluster(folder);
    if (action == Action.START) {
      start(cluster);
    } else if (!cluster.exists()) {
      throw new BadInputException(
          "there is no cluster in " + folder + "; name its folder with --dir");
    } else if (action == Action.STOP) {
      cluster.stop();
      System.out.println("Stopped. Topics, checkpoints and logs remain in " + folder);
      return 0;
    }
    List<List<String>> rows = new ArrayList<>(List.of(List.of("process", "pid")));
    for (Daemon daemon : cluster.daemons()) {
      rows.add(
          1,
          List.of(
              daemon.name(),
              daemon.process().map(process -> Long.toString(process.pid())).orElse("dead")));
    }
    if (rows.size() == 1) {
      throw new UnavailableException(
          "the cluster in " + folder + " is stopped; start it with 'locsme cluster start'");
    }
    Terminal.table(rows);
    System.out.printf(
        "Kafka   %s%nWeb UI  %s%nSubmit  %s run -d %s%n",
        cluster.brokers(), cluster.webUi(), cluster.flinkCommand(), Installation.find().jobJar());
    cluster.jobs().forEach(name -> System.out.println(Terminal.safe("Job     " + name)));
    return rows.stream().anyMatch(row -> row.get(1).equals("dead")) ? Main.UNAVAILABLE : 0;
  }

  private void start(LocalCluster cluster) throws Exception {
    if (taskManagers < 1 || taskManagers > 16 || partitions < 1 || partitions > 1024) {
      throw new BadInputException(
          "--taskmanagers must be from 1 to 16, and --partitions from 1 to 1024");
    }
    boolean fresh = true;
    for (Daemon daemon : cluster.exists() ? cluster.daemons() : List.<Daemon>of()) {
      fresh &= daemon.process().isEmpty();
    }
    if (fresh) {
      String before = cluster.exists() ? cluster.brokers() : "";
      cluster.configure(kafkaPort, webPort, overrides);
      if (!before.isEmpty() && !before.equals(cluster.brokers())) {
        Terminal.warn(
            "Kafka has moved from "
                + before
                + ", where jobs that resume will look for it. Cancel them, and submit them again"
                + " with -s CHECKPOINT.");
      }
      Cleanup.unlessDone(cluster::stop);
    } else {
      Terminal.note("The cluster is running, so its ports and settings stay as they are.");
    }
    Terminal.note("Starting Kafka and Flink...");
    cluster.start(taskManagers, partitions);
  }
}
