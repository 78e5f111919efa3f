package driver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import java.io.File;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import parlor.client.ApiException;
import parlor.client.EventStream;
import parlor.client.Parlor;
import parlor.client.ParlorException;
import parlor.client.WebhookEvent;
import parlor.client.api.FilesApi;
import parlor.client.model.StreamRequest;

/** Does with the Java client what driver.py does with Python's, and prints lines of JSON. */
public class Driver {
  private static final Parlor PARLOR =
      new Parlor(System.getenv("PARLOR_URL"), System.getenv("PARLOR_KEY"));
  private static final ObjectMapper JSON = PARLOR.api().getObjectMapper();

  /** Takes a command, and reads its input from stdin. */
  public static void main(String[] args) throws Exception {
    JsonNode input = JSON.readTree(System.in);
    try {
      switch (args[0]) {
        case "stream" -> printAll(PARLOR.stream(JSON.convertValue(input, StreamRequest.class)));
        case "follow" -> printAll(PARLOR.follow(input.asText(), false));
        case "wait" -> print(PARLOR.waitForTask(input.asText(), task -> print(task.getStatus())));
        case "file" -> file(new FilesApi(PARLOR.api()), input.asText());
        case "webhooks" -> input.forEach(Driver::verify);
        case "round-trip" -> input.forEach(Driver::roundTrip);
        default -> throw new IllegalArgumentException(args[0]);
      }
    } catch (ApiException error) {
      print(Map.of("thrown", ParlorException.from(error).code()));
    } catch (ParlorException error) {
      print(Map.of("thrown", error.code()));
    }
  }

  private static void print(Object value) {
    System.out.println(JSON.valueToTree(value).toString());
  }

  private static void printAll(EventStream events) {
    try (events) {
      events.forEach(Driver::print);
    }
  }

  private static void file(FilesApi files, String path) throws Exception {
    var stored = files.uploadFiles(new File(path), null, null).getItems().get(0);
    byte[] bytes = Files.readAllBytes(files.downloadFile(stored.getId()).toPath());
    print(List.of(stored.getName(), bytes));
    files.getFile("none");
  }

  private static void verify(JsonNode sent) {
    Map<String, List<String>> headers = new HashMap<>();
    for (var header : sent.get("headers").properties()) {
      headers.put(header.getKey(), List.of(header.getValue().asText()));
    }
    try {
      var event =
          WebhookEvent.verify(sent.get("secret").asText(), sent.get("body").asText(), headers);
      print(List.of(event.id(), event.type(), event.data()));
    } catch (WebhookVerificationException error) {
      print("refused");
    }
  }

  private static void roundTrip(JsonNode sample) {
    try {
      String group = sample.get("tag").asText().replace("AI", "Ai");
      Method call =
          Arrays.stream(Class.forName("parlor.client.api." + group + "Api").getMethods())
              .filter(method -> method.getName().equals(sample.get("operationId").asText()))
              .findFirst()
              .orElseThrow();
      Class<?> body =
          Arrays.stream(call.getParameterTypes())
              .filter(type -> type.getPackageName().endsWith("model") && !type.isEnum())
              .findFirst()
              .orElse(null);
      Class<?> type = sample.get("isRequest").asBoolean() ? body : call.getReturnType();
      print(JSON.readValue(sample.get("value").toString(), type));
    } catch (Exception error) {
      print(error.toString());
    }
  }
}
