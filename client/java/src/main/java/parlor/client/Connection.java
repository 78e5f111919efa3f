package parlor.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.util.function.Consumer;

/** Sends the requests that the generated calls cannot, with the same settings. */
final class Connection {
  private final String baseUri;
  private final HttpClient http;
  private final ObjectMapper json;
  private final Consumer<HttpRequest.Builder> authenticate;

  Connection(ApiClient api) {
    baseUri = api.getBaseUri();
    http = api.getHttpClient();
    json = api.getObjectMapper();
    authenticate = api.getRequestInterceptor();
  }

  HttpRequest.Builder get(String path) {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(baseUri + "/api/v1" + path));
    authenticate.accept(request);
    return request;
  }

  HttpRequest.Builder post(String path, Object body) {
    return get(path)
        .header("Content-Type", "application/json")
        .POST(HttpRequest.BodyPublishers.ofString(json.valueToTree(body).toString()));
  }

  Lines send(HttpRequest.Builder request) {
    return new Lines(http, request.build());
  }

  /** Gets a whole answer. */
  <T> T read(String path, Class<T> type) {
    StringBuilder body = new StringBuilder();
    try (Lines lines = send(get(path))) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        body.append(line);
      }
    }
    return parse(body.toString(), type);
  }

  <T> T parse(String text, Class<T> type) {
    try {
      return json.readValue(text, type);
    } catch (JsonProcessingException error) {
      throw new IllegalStateException("The answer is not Parlor's.", error);
    }
  }

  <T> T convert(JsonNode value, Class<T> type) {
    return json.convertValue(value, type);
  }
}
