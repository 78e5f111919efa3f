import { expect, test } from "vitest";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const site = useService();
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: new URL(site.url).host }));
const run = (name, values, api = app.api) => api.ok("POST", `/tools/${name}/run`, { arguments: values });
const switchOn = (name, urls) => app.api.ok("PATCH", `/online-tools/${name}`, { enabled: true, urls });
const queryOf = (index) => Object.fromEntries(service.visits.at(index).url.searchParams);

test("only the local tools are there at first, and those that change something ask", async () => {
  await app.isolate();
  const { items } = await app.api.ok("GET", "/tools");
  expect(Object.fromEntries(items.map(({ name, permission }) => [name, permission]))).toEqual({
    date_time: "always",
    query_tables: "always",
    run_javascript: "always",
    write_document: "always",
    edit_document: "always",
    read_document: "always",
    calculator: "always",
    set_reminder: "ask",
    search_history: "always",
    remember: "ask",
  });
  expect((await app.api.call("POST", "/tools/weather/run", { arguments: { place: "Oslo" } })).status).toBe(400);
  expect((await app.api.call("PATCH", "/online-tools/web_search", { enabled: true })).body.message).toMatch(/address/);
});

test("the clock tells the time in the user's zone", async () => {
  await app.api.ok("PATCH", "/preferences", { timeZone: "Asia/Kolkata" });
  const before = Date.now() - 60_000;
  const { result } = await run("date_time", {});
  expect(result).toMatchObject({ dateTime: expect.stringMatching(/\+05:30$/), timeZone: "Asia/Kolkata" });
  expect(Date.parse(result.dateTime)).toSatisfy((time) => time >= before && time <= Date.now());
  expect((await run("date_time", { timeZone: "Mars/Olympus" })).error).toMatch(/no time zone/);
});

test("the demo really calls the calculator and the clock", async () => {
  const ask = (prompt) => app.api.ok("POST", "/generate", { model: "demo/scripted", prompt });
  expect([await ask("What is 12 * (3 + 4)?"), await ask("What time is it?")]).toMatchObject([
    { content: expect.stringContaining("84"), toolRuns: [{ name: "calculator", result: "84" }] },
    { content: expect.stringMatching(/\d\d:\d\d/), toolRuns: [{ name: "date_time" }] },
  ]);
});

test("a reminder fires after a crash, and a cancelled one never does", async () => {
  await app.api.ok("PATCH", "/preferences", { timeZone: "Asia/Kolkata" });
  const { result } = await run("set_reminder", { text: "Tea", inMinutes: 0.02 });
  const later = (await run("set_reminder", { text: "Dentist", at: `${new Date().getFullYear() + 1}-06-01T09:00` }))
    .result;
  expect(later.dueAt).toMatch(/-06-01T09:00(:00)?\+05:30$/);
  await app.api.ok("DELETE", `/reminders/${(await run("set_reminder", { text: "No", inMinutes: 0.02 })).result.id}`);
  await app.parlor.server.stop("SIGKILL");
  await app.parlor.start();
  await expect
    .poll(async () => (await app.api.ok("GET", "/reminders")).items)
    .toMatchObject([
      { id: result.id, firedAt: expect.any(String) },
      { id: later.id, firedAt: null },
    ]);
  expect((await run("set_reminder", { text: "Late", at: "2020-01-01T09:00" })).error).toMatch(/has passed/);
});

test("a fact is remembered, and history is searched, for its owner alone", async () => {
  await run("remember", { fact: "Keeps bees." });
  expect((await app.api.ok("GET", "/facts")).items).toMatchObject([{ text: "Keeps bees." }]);
  const conversationId = await app.api.newConversation("Garden");
  await app.api.ok("POST", "/generate", { conversationId, prompt: "When do I prune quince?" });
  await expect
    .poll(async () => (await run("search_history", { query: "quince" })).result.hits[0])
    .toMatchObject({ title: "Garden", link: `/c/${conversationId}` });
  const member = await addMember(app.parlor, "member@example.com");
  expect((await run("search_history", { query: "quince" }, member)).result.hits).toEqual([]);
  expect((await member.call("PATCH", "/online-tools/price", { enabled: true })).status).toBe(403);
});

test("the weather comes from Open-Meteo's geocoding and forecast", async () => {
  await switchOn("weather", { baseUrl: service.url, geocodingUrl: service.url });
  const towns = [
    { name: "Paris", latitude: 48.85, longitude: 2.35, country: "France", country_code: "FR" },
    { name: "Paris", latitude: 33.66, longitude: -95.56, country: "United States", admin1: "Texas" },
  ];
  const forecast = {
    timezone: "America/Chicago",
    current: {
      time: "2026-05-01T09:00",
      temperature_2m: 0,
      relative_humidity_2m: 70,
      wind_speed_10m: 9,
      weather_code: 61,
    },
    daily: {
      time: ["2026-05-01"],
      weather_code: [95],
      temperature_2m_min: [-2],
      temperature_2m_max: [null],
      precipitation_sum: [4.2],
    },
  };
  service.handle = ({ url, send }) =>
    send(
      url.pathname === "/v1/forecast" ? forecast : url.searchParams.get("name") === "Paris" ? { results: towns } : {},
    );
  expect((await run("weather", { place: "Paris, texas", days: 1 })).result).toMatchObject({
    place: "Paris, Texas, United States",
    now: { sky: "rain", celsius: 0 },
    days: [{ sky: "thunderstorm", minCelsius: -2, maxCelsius: null }],
  });
  expect([service.visits[0].url.pathname, queryOf(1)]).toEqual([
    "/v1/search",
    {
      latitude: "33.66",
      longitude: "-95.56",
      current: "temperature_2m,relative_humidity_2m,wind_speed_10m,weather_code",
      daily: "weather_code,temperature_2m_min,temperature_2m_max,precipitation_sum",
      forecast_days: "1",
      timezone: "auto",
    },
  ]);
  expect((await run("weather", { place: "Atlantis" })).error).toBe('No place "Atlantis" was found.');
  expect((await run("weather", { place: "Paris, Peru" })).error).toMatch(/There are: Paris, France; Paris, Texas/);
});

test("a price keeps the service's digits, and an unknown code is named", async () => {
  await switchOn("price", { baseUrl: service.url });
  service.handle = ({ send }) =>
    send({ data: { currency: "BTC", rates: { USD: "1.5", EUR: "61234.123456789012345" } } });
  expect((await run("price", { of: "btc", in: "eur" })).result.price).toBe("61234.123456789012345");
  expect(service.visits[0].target).toBe("/v2/exchange-rates?currency=BTC");
  expect((await run("price", { of: "BTC", in: "XXX" })).error).toMatch(/no rate for "XXX"/);
  service.handle = ({ send }) => send("<html>Sign in</html>");
  expect((await run("price", { of: "BTC" })).error).toMatch(/did not answer as that service does/);
});

test("the web is searched through SearXNG", async () => {
  await switchOn("web_search", { baseUrl: `${service.url}/search/` });
  service.handle = ({ send }) => send({ results: [{ title: "Bees", url: "https://example.com/", content: "Hum." }] });
  expect((await run("web_search", { query: "bees & wasps" })).result.results).toEqual([
    { title: "Bees", url: "https://example.com/", snippet: "Hum." },
  ]);
  expect([service.visits[0].url.pathname, queryOf(0)]).toEqual(["/search", { q: "bees & wasps", format: "json" }]);
  service.handle = ({ send }) => send("Forbidden", 403);
  expect((await run("web_search", { query: "bees" })).error).toMatch(/search\.formats/);
});

test("a page is read as text in its own encoding, and a private one is refused", async () => {
  await switchOn("read_page");
  const page = "<title>Menu</title><script>hidden()</script><h1>Café</h1><p>Crème <a href='/more'>brûlée</a></p>";
  site.handle = ({ send }) =>
    send(Buffer.from(page, "latin1"), 200, { "content-type": "text/html; charset=iso-8859-1" });
  const text = JSON.stringify((await run("read_page", { url: site.url })).result);
  expect(text).toMatch(/Café.*Crème.*brûlée/);
  expect(text).not.toContain("hidden");
  expect([(await run("read_page", { url: service.url })).error, service.visits]).toEqual([
    expect.stringContaining("private network"),
    [],
  ]);
});
