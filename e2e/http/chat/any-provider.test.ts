import fc from "fast-check";
import sharp from "sharp";
import { afterAll, beforeAll, expect, test } from "vitest";
import { strictPresets } from "@/testing/fakes/strict/dialects";
import { type Question, type Reply, StrictProvider } from "@/testing/fakes/strict/strict-provider";
import { EventReader } from "@/testing/harness/api-client";
import { useParlor } from "@/testing/harness/use-parlor";

const WINDOW = 6000;
const MAX_STEPS = 3;
// Some providers put the tool's name into a call's id, which this name makes too long for others.
const STOCK = "count_what_is_left_in_the_northern_warehouse";
const CALLERS_TOOL = { name: STOCK, parameters: { type: "object", properties: { item: { type: "string" } } } };
const TOOL_SETS = [[], ["calculator"], ["calculator", "date_time"], ["calculator", "date_time", "remember"]];

const app = useParlor();
const mocks = strictPresets.map((preset) => new StrictProvider(preset, { window: WINDOW }));
const models = mocks.flatMap(({ preset, models }) =>
  models.map((model) => ({ ...model, id: `strict-${preset}/${model.id}` })),
);
const modelIds = models.map(({ id }) => id);
const traitsOf = (modelId: string) => models.find(({ id }) => id === modelId);
const files = { text: "", image: "" };

beforeAll(async () => {
  for (const mock of mocks) {
    const { preset, baseUrl, key } = await mock.start();
    await app.api.ok("PUT", `/providers/strict-${preset}`, {
      // Away from api.openai.com, the preset "openai" speaks Chat Completions.
      preset: preset === "openai" ? "responses" : preset,
      baseUrl,
      apiKey: key,
      contextSize: WINDOW,
    });
  }
  const picture = sharp({ create: { width: 40, height: 30, channels: 3, background: "teal" } });
  files.text = (await app.api.addFile("notes.txt", "The shed key is under the pot.")).id;
  files.image = (await app.api.addFile("shed.png", await picture.png().toBuffer())).id;
});
afterAll(() => Promise.all(mocks.map((mock) => mock.stop())));

const sum = { name: "calculator", arguments: { expression: "6 * 7" } };
const clock = { name: "date_time", arguments: {} };
const stock = { name: STOCK, arguments: { item: "nails" } };
const remember = { name: "remember", arguments: { fact: "Keeps bees." } };

/** The calls that the model makes in each step of a reply, as far as the tools are on offer. */
const PLANS = {
  none: [],
  single: [[sum]],
  parallel: [[sum, clock, sum]],
  chain: [[clock], [sum]],
  endless: Array(MAX_STEPS + 1).fill([sum]),
  remember: [[remember], [sum]],
  callers: [[stock]],
  mixed: [[sum], [stock, sum, stock]],
};

const sometimes = <Value>(arbitrary: fc.Arbitrary<Value>, oneIn: number) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, arbitrary);

const anyOptions = fc.record(
  {
    maxTokens: fc.constantFrom(200, 1500),
    seed: fc.constant(7),
    reasoningEffort: fc.constantFrom("none", "minimal", "low", "medium", "high", "xhigh"),
  },
  { requiredKeys: [] },
);

/** Where a turn has no model, tools or options, those of the turn before stay. */
const anyTurn = fc.record({
  action: fc.constantFrom("ask", "ask", "ask", "long", "long", "text", "image", "edit", "retry", "fact"),
  plan: fc.constantFrom(...(Object.keys(PLANS) as (keyof typeof PLANS)[])),
  model: sometimes(fc.constantFrom(...modelIds), 2),
  tools: sometimes(fc.constantFrom(...TOOL_SETS), 4),
  options: sometimes(anyOptions, 4),
  speaksBeforeCalls: fc.boolean(),
  /** If the last reply called the caller's tool, this turn brings the results in place of its action. */
  answersCalls: fc.constantFrom(true, true, false),
  /** Which message an edit or a retry is for, counted from the end. */
  back: fc.nat(2),
});
type Turn = typeof anyTurn extends fc.Arbitrary<infer Value> ? Value : never;

function replyOf({ plan, speaksBeforeCalls }: Turn): (question: Question) => Reply {
  const steps = [...PLANS[plan]];
  return ({ toolNames, toolsForbidden }) => {
    const calls = (steps.shift() ?? []).filter(({ name }) => toolNames.includes(name) && !toolsForbidden);
    if (calls.length === 0) return { reasoning: "I can answer now.", text: "Here is the answer." };
    return { reasoning: "I need a tool.", text: speaksBeforeCalls ? "Let me look." : "", calls };
  };
}

/** Reads a run to its end, and approves whatever it asks. */
async function outcomeOf(stream: EventReader) {
  const isEnd = ({ data }) => ["done", "error"].includes(data.type);
  for (let seen = 0; !stream.events.some(isEnd); seen++) {
    const { data } = (await stream.until(({ events }) => events.length > seen)).events[seen];
    if (data.type !== "approval") continue;
    await app.api.ok("POST", `/runs/${await stream.runId()}/approvals`, { toolCallId: data.id, approved: true });
  }
  return stream.outcome();
}

class Walk {
  private readonly conversationId: string;
  private model: string;
  private settings = { tools: TOOL_SETS.at(-1) ?? [], options: {}, maxSteps: MAX_STEPS };
  private openCalls: { id: string }[] = [];
  private count = 0;

  constructor(conversationId: string, model: string) {
    this.conversationId = conversationId;
    this.model = model;
  }

  /** The last event of the turn's reply. */
  async take(turn: Turn) {
    const { model = this.model, tools = this.settings.tools, options = this.settings.options } = turn;
    this.model = model;
    this.settings = { ...this.settings, tools, options };
    if (this.count++ === 0 || turn.tools || turn.options)
      await app.api.ok("PATCH", `/conversations/${this.conversationId}`, { settings: this.settings });
    const reply = replyOf(turn);
    for (const mock of mocks) mock.reply = reply;

    const stream = await this.start(turn).catch((error) => {
      // Parlor declines a new image for a model that it knows to take none, and the turn does not begin.
      if (!traitsOf(model)?.textOnly || !error.message.includes('"cause":"media"')) throw error;
    });
    if (!stream) return undefined;
    const outcome = await outcomeOf(stream);
    this.openCalls = outcome.toolCalls ?? [];
    return outcome;
  }

  private async start(turn: Turn): Promise<EventReader> {
    const prompt = `Question ${this.count}`;
    if (this.openCalls.length > 0 && turn.answersCalls)
      return this.generate(turn, { toolResults: this.openCalls.map(({ id }) => ({ id, result: { left: 2 } })) });
    switch (turn.action) {
      case "ask":
        return this.generate(turn, { prompt });
      case "long":
        return this.generate(turn, { prompt: `${prompt}: ${"many more words ".repeat(WINDOW / 11)}` });
      case "text":
      case "image":
        return this.generate(turn, { prompt, fileIds: [files[turn.action]] });
      case "fact":
        await app.api.ok("POST", "/facts", { text: `Has asked ${this.count} questions.` });
        return this.generate(turn, { prompt });
      case "edit":
        return (await this.branch(turn, "user", { content: prompt })) ?? this.generate(turn, { prompt });
      case "retry":
        return (await this.branch(turn, "assistant", {})) ?? this.generate(turn, { prompt });
    }
  }

  private async generate({ plan }: Turn, input: object): Promise<EventReader> {
    const { conversationId, model } = this;
    // A request that names tools for a model without them is the caller's mistake.
    const offersOwn = (PLANS[plan].flat().includes(stock) || "toolResults" in input) && !traitsOf(model)?.noTools;
    const tools = offersOwn ? [...this.settings.tools, CALLERS_TOOL] : undefined;
    const response = await app.api.fetch("POST", "/generate/stream", { conversationId, model, tools, ...input });
    if (!response.ok) throw new Error(`The turn was refused: ${await response.text()}`);
    return new EventReader(response);
  }

  /** Edits a question or retries a reply, if there is one. */
  private async branch({ action, back }: Turn, role: string, input: object): Promise<EventReader | undefined> {
    const messages = (await app.api.messages(this.conversationId)).filter((message) => message.role === role);
    const message = messages.at(-1 - back) ?? messages[0];
    if (!message) return undefined;
    const path = `/conversations/${this.conversationId}/messages/${message.id}/${action}`;
    return app.api.follow((await app.api.ok("POST", path, { model: this.model, ...input })).runId);
  }
}

test("whatever happens in a conversation, every turn completes and no provider refuses a request", async () => {
  const walks = fc.asyncProperty(
    fc.constantFrom(...modelIds),
    fc.array(anyTurn, { minLength: 1, maxLength: 16, size: "max" }),
    async (firstModel, turns) => {
      for (const { id } of (await app.api.ok("GET", "/facts")).items) await app.api.ok("DELETE", `/facts/${id}`);
      const walk = new Walk(await app.api.newConversation(), firstModel);
      for (const turn of turns) {
        const outcome = await walk.take(turn);
        // Titles and summaries are written in the background, so their refusals may show a turn late.
        expect(
          mocks.flatMap(({ preset, refusals }) => refusals.splice(0).map((refusal) => ({ preset, ...refusal }))),
        ).toEqual([]);
        if (outcome)
          expect(outcome).toMatchObject({ type: "done", finishReason: expect.stringMatching(/^(stop|tool_calls)$/) });
      }
    },
  );
  // Without bias, the models in the middle of the list are met as often as those at its ends.
  await fc.assert(walks, { numRuns: 50, unbiased: true, interruptAfterTimeLimit: 200_000 });

  expect(mocks.filter(({ requests }) => requests.length === 0).map(({ preset }) => preset)).toEqual([]);
  expect(JSON.stringify(mocks.map(({ requests }) => requests.map(({ body }) => body)))).toContain("A strict summary");
});
