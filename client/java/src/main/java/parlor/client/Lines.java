package parlor.client;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodySubscribers;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * The lines of a response as they arrive. Java's own readers of a body have no timeout, and would
 * wait on a dead connection forever.
 */
final class Lines implements Flow.Subscriber<String>, AutoCloseable {
  private final BlockingQueue<Optional<String>> arrived = new LinkedBlockingQueue<>();
  private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
  private final CompletableFuture<?> exchange;
  private volatile int status;
  private volatile Throwable failure;

  Lines(HttpClient http, HttpRequest request) {
    exchange =
        http.sendAsync(
            request,
            response -> {
              status = response.statusCode();
              return BodySubscribers.fromLineSubscriber(this);
            });
    exchange.exceptionally(
        error -> {
          onError(error);
          return null;
        });
  }

  /** The next line, or null after the last. Throws a ParlorException if the request was refused. */
  String next() {
    String line = take();
    if (status < 300) {
      return line;
    }
    StringBuilder body = new StringBuilder();
    for (; line != null; line = take()) {
      body.append(line).append('\n');
    }
    throw ParlorException.of(status, body.toString());
  }

  private String take() {
    try {
      Optional<String> line = arrived.poll(Backoff.SILENCE.toSeconds(), TimeUnit.SECONDS);
      if (line == null) {
        throw new UncheckedIOException(new IOException("The server has fallen silent."));
      }
      if (line.isEmpty() && failure != null) {
        throw new UncheckedIOException(new IOException(failure));
      }
      subscription.thenAccept(source -> source.request(1));
      return line.orElse(null);
    } catch (InterruptedException interruption) {
      throw Backoff.cancelled();
    }
  }

  @Override
  public void onSubscribe(Flow.Subscription source) {
    subscription.complete(source);
    source.request(1);
  }

  @Override
  public void onNext(String line) {
    arrived.add(Optional.of(line));
  }

  @Override
  public void onError(Throwable error) {
    failure = error;
    onComplete();
  }

  @Override
  public void onComplete() {
    arrived.add(Optional.empty());
  }

  @Override
  public void close() {
    subscription.thenAccept(Flow.Subscription::cancel);
    exchange.cancel(true);
  }
}
