package parlor.client;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.type.LogicalType;
import java.io.UncheckedIOException;
import java.util.function.Consumer;
import parlor.client.model.StreamRequest;
import parlor.client.model.Task;
import parlor.client.model.TaskResult;

/** A client for Parlor's API. Interrupting a thread that waits throws a CancellationException. */
public final class Parlor {
  /** With the pauses between them this is ten minutes, which outlasts an upgrade of the server. */
  private static final int MAX_TASK_RETRIES = 124;

  private final ApiClient api;
  private final Connection connection;

  /** Takes the server's address without /api/v1, such as http://127.0.0.1:3000. */
  public Parlor(String baseUrl, String apiKey) {
    this(baseUrl, apiKey, new ApiClient());
  }

  /** Uses the HTTP settings of an ApiClient, such as a proxy or an SSLContext. */
  public Parlor(String baseUrl, String apiKey, ApiClient api) {
    api.updateBaseUri(baseUrl.replaceAll("/+$", ""));
    api.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + apiKey));
    // Otherwise a value that may be a text or a number is always read as a text.
    ObjectMapper json = api.getObjectMapper();
    json.coercionConfigFor(LogicalType.Textual)
        .setCoercion(CoercionInputShape.Integer, CoercionAction.Fail)
        .setCoercion(CoercionInputShape.Float, CoercionAction.Fail)
        .setCoercion(CoercionInputShape.Boolean, CoercionAction.Fail);
    api.setObjectMapper(json);
    this.api = api;
    connection = new Connection(api);
  }

  /** What the classes of parlor.client.api take, as in {@code new TasksApi(parlor.api())}. */
  public ApiClient api() {
    return api;
  }

  /** Starts a reply. One that fails ends with an ErrorEvent. */
  public EventStream stream(StreamRequest request) {
    return new EventStream(connection, request);
  }

  /** The events of a run that has already started, from the first. */
  public EventStream follow(String runId, boolean wholeWords) {
    return new EventStream(connection, runId, wholeWords);
  }

  /** Waits for a task's result. Throws a ParlorException if the task fails or is cancelled. */
  public TaskResult waitForTask(String taskId) {
    return waitForTask(taskId, task -> {});
  }

  /**
   * Polls as often as the server advises, and calls onProgress after each poll. Once the server has
   * answered, an outage of up to ten minutes is tolerated.
   */
  public TaskResult waitForTask(String taskId, Consumer<Task> onProgress) {
    String path = "/tasks/" + ApiClient.urlEncode(taskId);
    // Retry only briefly until the server has answered once, because the address may be wrong.
    for (int retries = Backoff.MAX_RETRIES; ; retries = MAX_TASK_RETRIES) {
      Task task = read(path + "/status", Task.class, retries);
      onProgress.accept(task);
      if (task.getStatus() == Task.StatusEnum.COMPLETED) {
        return read(path + "/result", TaskResult.class, MAX_TASK_RETRIES);
      }
      if (task.getRetryAfter() == null) {
        throw failureOf(task);
      }
      Backoff.pause(task.getRetryAfter().movePointRight(3).longValue());
    }
  }

  private <T> T read(String path, Class<T> type, int maxRetries) {
    for (int failures = 0; ; failures++) {
      try {
        return connection.read(path, type);
      } catch (UncheckedIOException | ParlorException error) {
        Backoff.after(error, failures, maxRetries);
      }
    }
  }

  private static ParlorException failureOf(Task task) {
    var error = task.getError();
    if (error == null) {
      return new ParlorException("TASK_ALREADY_CANCELLED", "The task was cancelled.", null, 0);
    }
    return new ParlorException(error.getCode(), error.getMessage(), error.getDetails(), 0);
  }
}
