package io.locsme.live;

import io.locsme.simulate.MovingScene;
import java.util.concurrent.TimeUnit;

/** A scene that never ends, at the pace of a real receiver. */
public final class SimulatedSource implements LiveSource {
  private static final int BATCHES_A_SECOND = 20;

  private final MovingScene scene;
  private final int rate;
  private long due;

  public SimulatedSource(MovingScene scene, int sampleRateHz) {
    this.scene = scene;
    rate = sampleRateHz;
  }

  @Override
  public Batch next() throws InterruptedException {
    long now = System.nanoTime();
    due = (due == 0 || now - due > 1_000_000_000 ? now : due) + 1_000_000_000 / BATCHES_A_SECOND;
    TimeUnit.NANOSECONDS.sleep(due - now);
    return new Batch(
        scene.next(rate / BATCHES_A_SECOND, rate), scene.sensors(), true, rate, 0, 0, null);
  }
}
