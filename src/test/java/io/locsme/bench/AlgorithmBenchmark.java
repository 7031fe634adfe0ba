package io.locsme.bench;

import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Estimate;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Snapshots a second for each algorithm. docs/performance.md has the command. */
@State(Scope.Thread)
@Fork(
    value = 1,
    jvmArgs = {"-XX:+UseParallelGC", "--add-modules=jdk.incubator.vector"})
@Warmup(iterations = 3, time = 2)
@Measurement(iterations = 5, time = 1)
public class AlgorithmBenchmark {
  @Param public Algorithm algorithm;

  @Param("12")
  public int sensors;

  private KernelBench bench;

  @Setup
  public void prepare() {
    bench = new KernelBench(algorithm, sensors, BenchScene.STEADY);
  }

  @Benchmark
  @OperationsPerInvocation(KernelBench.PASS)
  public Estimate settled() {
    return bench.pass();
  }
}
