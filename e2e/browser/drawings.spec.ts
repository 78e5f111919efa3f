import { expect } from "@playwright/test";
import sharp from "sharp";
import { says } from "@/testing/fakes/tool-scripts";
import { block, CHART, DIAGRAM, PAGE, PICTURE } from "@/testing/fixtures/made-things";
import { test } from "@/testing/harness/browser-test";
import { downloaded, previewIn, replyWith } from "@/testing/harness/previews";

const imageIn = (holder, name) => holder.getByRole("img", { name, exact: true });
const svgOf = async (image) => decodeURIComponent(await image.getAttribute("src"));

test("a diagram is drawn once its block closes, and nothing loads before @main", async ({ app, chat }) => {
  const fetched = [];
  chat.page.on("request", (request) => fetched.push(...(/\/sandbox\/([\w.-]+)/.exec(request.url())?.slice(1) ?? [])));
  const exchange = await chat.ask(app.provider, "Draw it");
  exchange.say(`${block("python", "print(1)")}\n\n${block("html", PAGE)}\n\n${DIAGRAM.slice(0, -3)}`);
  await expect(chat.answer).toContainText("D[Remind]");
  await expect(chat.button("Preview")).toBeVisible();
  expect(fetched).toEqual([]);

  exchange.say("```\n\nThat is the flow");
  const diagram = imageIn(chat.answer, "Diagram");
  await expect(diagram).toBeVisible();
  exchange.say(" of an order.").finish();
  await chat.finished();
  expect(await svgOf(diagram)).toContain("Remind");
  expect(fetched).toEqual(["mermaid.js", "frame.html"]);
  await expect(chat.answer.getByText("D[Remind]")).toBeHidden();
  await chat.button("Source").click();
  await expect(chat.answer.getByText("Remind")).toBeVisible();
});

test("drawings follow the theme, zoom, and download as SVG and PNG", async ({ app, chat }) => {
  const { page } = chat;
  const reply = await replyWith(chat, app.provider, [CHART, PICTURE].join("\n\n"));
  const chart = imageIn(reply, "Chart");
  expect(await svgOf(chart)).toMatch(/day: Tue; cups: 5/);
  const light = await chart.getAttribute("src");
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(chart).not.toHaveAttribute("src", light);

  const svg = await downloaded(chat.button("Download as SVG").first());
  expect([svg.name, String(svg.bytes)]).toEqual(["Chart.svg", expect.stringContaining("Cups a day")]);
  const png = await downloaded(chat.button("Download as PNG").last());
  const { data, info } = await sharp(png.bytes).raw().toBuffer({ resolveWithObject: true });
  expect([info.width, ...data.subarray((80 * 400 + 80) * 4, (80 * 400 + 80) * 4 + 3)]).toEqual([400, 0, 128, 128]);

  await chat.button("Enlarge").last().click();
  const large = page.getByRole("dialog").getByRole("img");
  const { width } = await large.boundingBox();
  await chat.button("Zoom in").click();
  expect((await large.boundingBox()).width).toBeGreaterThan(width);
});

test("a diagram keeps its colours: light in the light theme, and dark in the dark", async ({ app, chat }) => {
  await replyWith(chat, app.provider, DIAGRAM);
  async function brightness() {
    const { bytes } = await downloaded(chat.button("Download as PNG"));
    return (await sharp(bytes).stats()).channels[1].mean;
  }
  expect(await brightness()).toBeGreaterThan(220);
  await chat.page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(brightness).toBeLessThan(60);
});

test("a broken block shows its source and its error, and the model is asked to fix it", async ({ app, chat }) => {
  const reply = await replyWith(chat, app.provider, block("mermaid", "flowchart LR\n  A --> [oops"));
  await expect(reply).toContainText("This diagram could not be drawn.");
  await expect(reply.locator("pre")).toBeVisible();
  const reason = await reply.locator(".reason").textContent();
  app.provider.next(says(DIAGRAM));
  await chat.button("Ask the model to fix it").click();
  await expect(imageIn(chat.replies.last(), "Diagram")).toBeVisible();
  expect(app.provider.requests.at(-1).transcript.at(-1)).toContain(reason);
});

test("a drawing that is malformed, wants the network or would never end gets a message", async ({ app, chat }) => {
  const uses = Array.from(
    { length: 9 },
    (_, level) => `<g id="g${level + 1}">${`<use href="#g${level}"/>`.repeat(10)}</g>`,
  );
  const chart = (fields) => block("vega-lite", JSON.stringify({ mark: "point", ...fields }));
  const cases = [
    [block("svg", "<svg><g></svg>"), /line 1/],
    [block("svg", `<svg><rect id="g0"/>${uses.join("")}</svg>`), /too large/],
    [chart({ data: { url: "/api/v1/conversations" } }), /cannot load data/],
    [chart({ data: { name: "sales" } }), /has no data/],
    [chart({ data: { sequence: { start: 0, stop: 1e10 } } }), /at most 100,000 rows/],
    [
      chart({ data: { values: [{ a: `${"a".repeat(60)}!` }] }, transform: [{ filter: "test('^(a+)+$', datum.a)" }] }),
      /took too long/,
    ],
  ];
  const reply = await replyWith(chat, app.provider, [...cases.map(([text]) => text), CHART].join("\n\n"));
  await chat.composer.fill("Still here");
  await expect(reply.locator(".reason")).toHaveText(
    cases.map(([, reason]) => reason),
    { timeout: 40_000 },
  );
  await expect(imageIn(reply, "Chart")).toBeVisible();
});

test("a shared page draws and previews, for somebody who is not signed in", async ({ app, browser, chat }) => {
  await replyWith(chat, app.provider, `${DIAGRAM}\n\n${block("html", PAGE)}\n\n${block("mermaid", "nonsense")}`);
  const { url } = await app.api.ok("POST", `/conversations/${chat.conversationId}/shares`);
  const page = await (await browser.newContext()).newPage();
  await page.goto(url);
  await expect(imageIn(page, "Diagram")).toBeVisible();
  await expect(page.getByText("could not be drawn")).toBeVisible();
  await expect(page.getByRole("button", { name: "Ask the model to fix it" })).toHaveCount(0);
  await page.getByRole("button", { name: "Preview" }).click();
  await expect(previewIn(page).getByRole("heading")).toHaveText("Apples");
});

test("a chat with many drawings opens at its end", async ({ app, chat }) => {
  const many = Array.from({ length: 12 }, (_, index) => [DIAGRAM.replace("Ship", `Ship ${index}`), CHART, PICTURE]);
  await replyWith(chat, app.provider, `${many.flat().join("\n\n")}\n\nThe end.`);
  await chat.page.reload();
  await expect(chat.answer.locator(".drawing > img")).toHaveCount(36, { timeout: 60_000 });
  await expect(chat.answer.getByText("The end.")).toBeInViewport();
});

test.describe("west of Greenwich", () => {
  test.use({ timezoneId: "America/New_York" });
  test("a chart's days stay the days that were written", async ({ app, chat }) => {
    const values = ["2024-01-01", "2024-02-01"].map((day) => ({ day, n: 1 }));
    const encoding = {
      x: { field: "day", timeUnit: "yearmonth", type: "ordinal" },
      y: { field: "n", type: "quantitative" },
    };
    const reply = await replyWith(
      chat,
      app.provider,
      block("vega-lite", JSON.stringify({ data: { values }, mark: "bar", encoding })),
    );
    expect((await svgOf(imageIn(reply, "Chart"))).match(/>\w+ 202\d</g)).toEqual([">Jan 2024<", ">Feb 2024<"]);
  });
});
