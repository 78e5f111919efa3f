package parlor.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.Stream;
import parlor.client.model.RunEvent;
import parlor.client.model.StreamRequest;

/**
 * A run's events, each once and without pings, up to "done" or "error". A broken connection is
 * resumed. Closing it stops reading, but not the run.
 */
public final class EventStream implements Iterable<RunEvent>, AutoCloseable {
  private final Connection connection;
  private final boolean wholeWords;
  private Lines lines;
  private String runId;
  private String lastEventId;
  private int failures;
  private volatile boolean hasEnded;

  EventStream(Connection connection, StreamRequest request) {
    this.connection = connection;
    wholeWords = Boolean.TRUE.equals(request.getWholeWords());
    lines = connection.send(connection.post("/generate/stream", request));
  }

  EventStream(Connection connection, String runId, boolean wholeWords) {
    this.connection = connection;
    this.wholeWords = wholeWords;
    this.runId = runId;
    lines = follow();
  }

  /** Its methods throw a ParlorException if the request was refused. */
  @Override
  public Iterator<RunEvent> iterator() {
    return Stream.generate(this::nextEvent).takeWhile(Objects::nonNull).iterator();
  }

  @Override
  public void close() {
    hasEnded = true;
    lines.close();
  }

  private Lines follow() {
    String path = "/runs/" + ApiClient.urlEncode(runId) + "/events?wholeWords=" + wholeWords;
    HttpRequest.Builder request = connection.get(path);
    if (lastEventId != null) {
      request.header("Last-Event-ID", lastEventId);
    }
    return connection.send(request);
  }

  private RunEvent nextEvent() {
    while (!hasEnded) {
      try {
        JsonNode data = readMessage();
        failures = 0;
        String type = data.path("type").asText();
        if (type.equals("status")) {
          runId = data.path("runId").asText();
        }
        if (type.equals("done") || type.equals("error")) {
          close();
        }
        if (isKnown(type)) {
          return connection.convert(data, RunEvent.class);
        }
      } catch (UncheckedIOException | ParlorException error) {
        resume(error);
      }
    }
    return null;
  }

  private void resume(RuntimeException error) {
    if (hasEnded) {
      return;
    }
    lines.close();
    // Without a run id there is nothing to resume, and repeating the POST might start a second run.
    if (runId == null) {
      throw error;
    }
    Backoff.after(error, failures++, Backoff.MAX_RETRIES);
    lines = follow();
  }

  /** False for a ping, and for an event of a later release. */
  private static boolean isKnown(String type) {
    String name = type.replace("_", "") + "Event";
    return !type.equals("ping")
        && RunEvent.schemas.keySet().stream().anyMatch(name::equalsIgnoreCase);
  }

  /** Reads up to the blank line that ends an event. Parlor's data is always one line. */
  private JsonNode readMessage() {
    String id = lastEventId;
    String data = null;
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (line.startsWith("id:")) {
        id = line.substring("id:".length()).strip();
      } else if (line.startsWith("data:")) {
        data = line.substring("data:".length());
      } else if (line.isEmpty() && data != null) {
        lastEventId = id;
        return connection.parse(data, JsonNode.class);
      }
    }
    throw new UncheckedIOException(new IOException("The stream ended before the reply did."));
  }
}
