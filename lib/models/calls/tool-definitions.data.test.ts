import { Ajv2020 } from "ajv/dist/2020";
import { expect, test } from "vitest";
import { generateInput } from "@/lib/chat/generate-input";
import { validatorOf } from "@/lib/models/json-schema/validator-of";
import { listData, readData } from "@/testing/fixtures/public-data";
import { useModelLayer } from "@/testing/harness/model-call";

const { provider, call } = useModelLayer();
const tools = listData("schemas/function-calls").map((file) => ({
  name: file.replace(/\.json$/, ""),
  parameters: JSON.parse(readData("schemas", "function-calls", file).toString()),
}));

const chat = ({ tools }) => tools.map(({ function: { name, parameters } }) => [name, parameters]);
const sentTools = {
  "chat-completions": chat,
  ollama: chat,
  responses: ({ tools }) => tools.map(({ name, parameters }) => [name, parameters]),
  anthropic: ({ tools }) => tools.map(({ name, input_schema }) => [name, input_schema]),
  google: ({ tools }) =>
    tools[0].functionDeclarations.map((tool) => [tool.name, tool.parametersJsonSchema ?? tool.parameters]),
};

test("all 60 definitions are accepted", async () => {
  expect(generateInput.parse({ prompt: "Go", tools }).tools).toHaveLength(60);
  for (const { parameters } of tools) expect((await validatorOf(parameters))(null)).not.toEqual([]);
});

test.each(Object.keys(sentTools))("they reach %s in a form that its rules allow", async (protocol) => {
  provider.next((exchange) => exchange.answer(400, { error: { message: "Seen." } }));
  await call(protocol, { tools });
  const sent = sentTools[protocol](provider.requests[0].body);
  expect(new Set(sent.map(([name]) => name)).size).toBe(60);
  const ajv = new Ajv2020({ strict: false });
  for (const [index, [name, schema]] of sent.entries()) {
    expect(name).toMatch(/^[A-Za-z_][\w-]{0,63}$/);
    expect([schema.type, schema.anyOf, schema.oneOf, schema.allOf, schema.not, schema.enum], name).toEqual([
      "object",
      ...Array(5).fill(undefined),
    ]);
    expect(ajv.validateSchema(schema), name).toBe(true);
    expect(Object.keys(schema.properties), name).toEqual(
      expect.arrayContaining(Object.keys(tools[index].parameters.properties ?? {})),
    );
    JSON.stringify(schema, (_key, node) => {
      if (node?.type === "array") expect(node.items, name).toBeDefined();
      return node;
    });
  }
});
