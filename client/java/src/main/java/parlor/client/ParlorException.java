package parlor.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.Map;
import parlor.client.model.ApiError;

/** An error response from Parlor, or the error with which a task ended. */
public final class ParlorException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final ObjectMapper JSON = ApiClient.createDefaultObjectMapper();

  private final String code;
  private final transient Map<String, Object> details;
  private final int status;

  ParlorException(String code, String message, Map<String, Object> details, int status) {
    super(message);
    this.code = code;
    this.details = details == null ? Map.of() : details;
    this.status = status;
  }

  /** Reads Parlor's error out of what a generated call threw. */
  public static ParlorException from(ApiException thrown) {
    ParlorException error =
        thrown.getCode() == 0
            ? new ParlorException("UNKNOWN", thrown.getMessage(), null, 0)
            : of(thrown.getCode(), thrown.getResponseBody());
    error.initCause(thrown);
    return error;
  }

  static ParlorException of(int status, String body) {
    ParlorException unknown =
        new ParlorException("UNKNOWN", "The server answered " + status + ".", null, status);
    try {
      ApiError error = JSON.readValue(String.valueOf(body), ApiError.class);
      if (error == null || error.getCode() == null) {
        return unknown;
      }
      // The enum would lose a code of a later release.
      String code = JSON.readTree(body).get("code").asText();
      return new ParlorException(code, error.getMessage(), error.getDetails(), status);
    } catch (JsonProcessingException pageOfProxy) {
      return unknown;
    }
  }

  /** Parlor's code, such as NOT_FOUND. It is UNKNOWN if the answer was not Parlor's. */
  public String code() {
    return code;
  }

  /** What else Parlor says of the error, such as its cause. */
  public Map<String, Object> details() {
    return details;
  }

  /** The HTTP status, or 0 if there was none. */
  public int status() {
    return status;
  }
}
