package parlor.client;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/** The pauses between attempts. */
final class Backoff {
  static final int MAX_RETRIES = 8;

  /** The server pings every 15 s, so a longer silence is a dead connection. */
  static final Duration SILENCE = Duration.ofSeconds(45);

  private static final long FIRST_PAUSE_MS = 250;
  private static final long LONGEST_PAUSE_MS = 5000;

  private Backoff() {}

  /** Waits before another attempt. Rethrows an error that is permanent, or one too many. */
  static void after(RuntimeException error, int failures, int maxRetries) {
    boolean isTemporary =
        error instanceof UncheckedIOException
            || error instanceof ParlorException refusal && refusal.status() >= 500;
    if (!isTemporary || failures >= maxRetries) {
      throw error;
    }
    pause((long) Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * Math.pow(2, failures)));
  }

  static void pause(long milliseconds) {
    try {
      Thread.sleep(milliseconds);
    } catch (InterruptedException interruption) {
      throw cancelled();
    }
  }

  /** Keeps the thread marked as interrupted, and gives the exception that ends the wait. */
  static CancellationException cancelled() {
    Thread.currentThread().interrupt();
    return new CancellationException("The thread was interrupted.");
  }
}
