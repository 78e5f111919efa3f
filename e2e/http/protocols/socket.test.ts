import { once } from "node:events";
import { get } from "node:http";
import { expect, test } from "vitest";
import WebSocket from "ws";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();
const address = () => `${app.parlor.url.replace("http", "ws")}/api/v1/ws`;

async function connect(key = app.api.key) {
  const socket = new WebSocket(address(), { headers: { authorization: `Bearer ${key}` } });
  const events = [];
  socket.on("message", (data) => events.push(JSON.parse(data)));
  await once(socket, "open");
  const of = (ref) => events.filter((event) => event.ref === ref);
  const until = async (ref, type) => {
    await expect.poll(() => of(ref).map((event) => event.type)).toContain(type);
    return of(ref).findLast((event) => event.type === type);
  };
  const text = (ref) =>
    of(ref)
      .map(({ content }) => content)
      .join("");
  return { socket, of, until, text, send: (message) => socket.send(JSON.stringify(message)) };
}

test("one socket starts, stops and resumes several runs, with the events of SSE", async () => {
  const first = await connect();
  const held = [app.provider.hold(), app.provider.hold()];
  first.send({ type: "start", ref: "a", input: { prompt: "A" } });
  const one = (await held[0]).say("One ");
  first.send({ type: "start", ref: "b", input: { prompt: "B" } });
  const two = (await held[1]).say("Two ");
  const { runId, eventId } = await first.until("a", "chunk");
  const other = await first.until("b", "chunk");
  first.send({ type: "stop", runId: other.runId });
  expect([(await first.until("b", "done")).finishReason, first.text("b")]).toEqual(["cancelled", "Two "]);
  await expect.poll(() => two.closed).toBe(true);

  first.socket.terminate();
  one.say("more").finish();
  const second = await connect();
  second.send({ type: "resume", ref: "a", runId, lastEventId: eventId });
  await second.until("a", "done");
  const { events } = await (await app.api.follow(runId, eventId)).ended;
  expect([second.text("a"), second.of("a")]).toEqual([
    "more",
    events.map(({ id, data }) => ({ ...data, runId, eventId: id, ref: "a" })),
  ]);
  second.socket.close();
});

test("a bad command is answered, and the socket goes on", async () => {
  const { runId } = await app.api.ok("POST", "/generate", { prompt: "Private" });
  const { socket, send, until } = await connect((await addMember(app.parlor, "member@example.com")).key);
  socket.send("{");
  send({ type: "start", ref: "bad", input: { prompt: "a", temperature: 9 } });
  send({ type: "resume", ref: "other's", runId });
  send({ type: "start", ref: "good", input: { prompt: "Hi" } });
  const answers = [
    await until(undefined, "error"),
    await until("bad", "error"),
    await until("other's", "error"),
    await until("good", "done"),
  ];
  expect(answers.map(({ code }) => code)).toEqual(["INVALID_PARAMETER", "INVALID_PARAMETER", "NOT_FOUND", undefined]);
  socket.close();
});

test("a reader that pauses gets every word when it reads again", async () => {
  const { socket, send, until, text } = await connect();
  const held = app.provider.hold();
  send({ type: "start", ref: "a", input: { prompt: "Long" } });
  await until("a", "status");
  socket.pause();
  const pieces = Array.from({ length: 90 }, (_, index) => `${index} `.repeat(3000));
  (await (await held).drip(pieces, 2)).finish();
  socket.resume();
  await until("a", "done");
  expect(text("a") === pieces.join("")).toBe(true);
  socket.close();
});

test("the handshake takes a key as a protocol, and a cookie only from Parlor's own page", async () => {
  const cookie = (await fetch(await app.parlor.run(["login"]).output(), { redirect: "manual" })).headers
    .getSetCookie()[0]
    .split(";")[0];
  const narrow = (await app.api.ok("POST", "/keys", { name: "Narrow", scopes: ["files:read"] })).key;
  const shake = (...options) =>
    new Promise((resolve) => {
      const socket = new WebSocket(address(), ...options);
      socket
        .on("open", () => (socket.close(), resolve(101)))
        .on("unexpected-response", (_, { statusCode }) => resolve(statusCode));
    });
  const statuses = [
    shake(),
    shake(["parlor", `bearer.${app.api.key}`]),
    shake(["parlor", `bearer.${narrow}`]),
    shake({ headers: { cookie }, origin: app.parlor.url }),
    shake({ headers: { cookie }, origin: "http://elsewhere.example" }),
  ];
  expect(await Promise.all(statuses)).toEqual([401, 101, 403, 101, 403]);
});

test("a revoked key starts nothing more on its open socket", async () => {
  const { id, key } = await app.api.ok("POST", "/keys", { name: "Brief" });
  const { socket, send, until } = await connect(key);
  await app.api.ok("DELETE", `/keys/${id}`);
  send({ type: "start", ref: "a", input: { prompt: "Hi" } });
  expect((await until("a", "error")).code).toBe("INVALID_API_KEY");
  socket.close();
});

test("an offer to upgrade to HTTP/2 is ignored", async () => {
  const [response] = await once(
    get(`${app.parlor.url}/api/health`, { headers: { connection: "Upgrade", upgrade: "h2c" } }),
    "response",
  );
  expect(response.resume().statusCode).toBe(200);
});

test.each(["/api/health", "/v1/models", "/settings"])("TRACE %s is refused, and is no fault", async (path) => {
  const [response] = await once(get(app.parlor.url + path, { method: "TRACE" }), "response");
  expect(response.resume().statusCode).toBe(405);
});
