package parlor.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.EmptyWebhookSecretException;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import java.net.http.HttpHeaders;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** An event that Parlor sent to a webhook. Its id is the same each time that it is sent. */
public record WebhookEvent(String id, String type, Instant timestamp, JsonNode data) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * Takes the body exactly as it arrived, and headers whose names are in any case.
   *
   * @throws WebhookVerificationException unless the secret signed it in the last five minutes
   */
  public static WebhookEvent verify(String secret, String body, Map<String, List<String>> headers)
      throws WebhookVerificationException {
    HttpHeaders named = HttpHeaders.of(headers, (name, value) -> true);
    try {
      new Webhook(secret).verify(body, named);
      JsonNode event = JSON.readTree(body);
      return new WebhookEvent(
          named.firstValue("webhook-id").orElseThrow(),
          event.path("type").asText(),
          Instant.parse(event.path("timestamp").asText()),
          event.path("data"));
    } catch (EmptyWebhookSecretException error) {
      throw new IllegalArgumentException("The secret is empty.", error);
    } catch (JsonProcessingException error) {
      throw new WebhookVerificationException("The body is signed, but is not JSON.");
    }
  }
}
