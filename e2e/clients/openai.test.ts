import { beforeEach, expect, test } from "vitest";
import { calls, resultsIn, says } from "@/testing/fakes/tool-scripts";
import { inClientTests, javaCommand, pythonCommand, runCommand } from "@/testing/harness/other-languages";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const repeatsResult = (exchange) => exchange.say("It says: ", resultsIn(exchange)[0].replaceAll('"', "")).finish();
const SHARED_LINES = ["Hi there", "18", "One, two, 三", "It says: Rain in Oslo", "It says: Rain in Bergen"];

beforeEach(() => {
  app.provider.onEmbed = (exchange) => exchange.embed(() => [0.5, -0.25]);
  app.provider.next(
    says("Hi there"),
    async (exchange) => (await exchange.drip(["One, ", "two, ", "三"], 50)).finish(),
    calls(["weather", { city: "Oslo" }]),
    repeatsResult,
    calls(["weather", { city: "Bergen" }]),
    repeatsResult,
    says('{"customer": "Ada", "total": 12, "items": ["tea"]}'),
  );
});

test("Spring AI makes a call, streams, runs a tool, reads an entity and embeds", async () => {
  const properties = {
    "spring.ai.openai.base-url": `${app.parlor.url}/v1`,
    "spring.ai.openai.api-key": app.api.key,
    "spring.ai.openai.chat.model": "openai/alpha",
    "spring.ai.openai.embedding.model": "openai/embed",
    "spring.main.banner-mode": "off",
    "spring.main.web-application-type": "none",
    "logging.level.root": "error",
  };
  const args = Object.entries(properties).map(([name, value]) => `--${name}=${value}`);
  const printed = await runCommand([...javaCommand("spring-ai"), "driver.SpringAiDriver", ...args], {}).output();
  expect(printed.split("\n")).toEqual([
    ...SHARED_LINES,
    "Invoice[customer=Ada, total=12, items=[tea]]",
    "[0.5, -0.25]",
  ]);
  expect(app.provider.requests[0].transcript).toEqual(["system: Be brief.", "user: Hello"]);
});

test("Python's openai does the same, lists the models, and raises its own errors", async () => {
  const variables = { OPENAI_BASE_URL: `${app.parlor.url}/v1`, OPENAI_API_KEY: app.api.key };
  const command = [...pythonCommand("python"), inClientTests("python/openai_driver.py")];
  expect((await runCommand(command, variables).output()).split("\n")).toEqual([
    ...SHARED_LINES,
    "customer='Ada' total=12 items=['tea']",
    "[0.5, -0.25]",
    "True",
    "model_not_found",
  ]);
});
