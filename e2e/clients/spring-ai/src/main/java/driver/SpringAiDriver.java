package driver;

import java.util.Arrays;
import java.util.List;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Uses Spring AI as its starter configures it, and prints a line for each result. */
@SpringBootApplication
public class SpringAiDriver {
  record Invoice(String customer, int total, List<String> items) {}

  static class Weather {
    @Tool(description = "The weather in a city")
    String weather(String city) {
      return "Rain in " + city;
    }
  }

  /** Takes Spring's properties as arguments. */
  public static void main(String[] args) {
    try (var context = SpringApplication.run(SpringAiDriver.class, args)) {
      ChatClient chat = context.getBean(ChatClient.Builder.class).build();
      var response = chat.prompt().system("Be brief.").user("Hello").call().chatResponse();
      System.out.println(response.getResult().getOutput().getText());
      System.out.println(response.getMetadata().getUsage().getTotalTokens());
      System.out.println(String.join("", chat.prompt("Count").stream().content().toIterable()));
      System.out.println(chat.prompt("Oslo?").tools(new Weather()).call().content());
      var streamed = chat.prompt("Bergen?").tools(new Weather()).stream().content();
      System.out.println(String.join("", streamed.toIterable()));
      System.out.println(chat.prompt("Read the invoice").call().entity(Invoice.class));
      System.out.println(Arrays.toString(context.getBean(EmbeddingModel.class).embed("Hello")));
    }
    System.exit(0);
  }
}
