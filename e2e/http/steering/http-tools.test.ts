import { expect, test } from "vitest";
import { everythingStored } from "@/testing/checks/everything-stored";
import { addMember } from "@/testing/harness/people";
import { useParlor } from "@/testing/harness/use-parlor";
import { useService } from "@/testing/harness/use-service";

const service = useService();
const allowed = useService();
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: new URL(allowed.url).host }));
const run = (name, values = {}, api = app.api) => api.ok("POST", `/tools/${name}/run`, { arguments: values });
const tool = (name, fields) => ({ name, description: "A tool.", url: service.url, ...fields });
const add = (name, fields, api = app.api) => api.ok("POST", "/http-tools", tool(name, fields));
const parameters = { type: "object", properties: { id: { type: "string" }, note: { type: "string" } } };

test("values are encoded, never spliced", async () => {
  await add("get", { url: `${service.url}/orders/{id}/lines?mode=short`, parameters });
  await add("post", { url: `${service.url}/orders/{id}`, method: "POST", parameters });
  const values = { id: "../a b?x=1#é", note: '"&mode=all\r\nX: {id}' };
  await run("get", values);
  await run("post", values);
  expect(service.visits.map(({ method, target, body }) => [method, target, body])).toEqual([
    ["GET", "/orders/..%2Fa%20b%3Fx%3D1%23%C3%A9/lines?mode=short&note=%22%26mode%3Dall%0D%0AX%3A+%7Bid%7D", ""],
    ["POST", "/orders/..%2Fa%20b%3Fx%3D1%23%C3%A9", JSON.stringify({ note: values.note })],
  ]);
  expect((await run("get", { id: ".." })).error).toMatch(/part of the path/);
  expect((await run("get", { id: "1", mode: "all" })).error).toMatch(/fixed by the tool's address/);
  const { items } = await app.api.ok("GET", "/tools");
  expect(items.filter(({ name }) => ["get", "post"].includes(name))).toMatchObject([
    { name: "get", permission: "always" },
    { name: "post", permission: "ask" },
  ]);
});

test("a secret header is sent, and is never shown, stored in the clear or taken to another host", async () => {
  const secret = "token-0123456789";
  const { id, ...shown } = await add("secret", { headers: { Authorization: `Bearer ${secret}` } });
  service.handle = ({ headers, send }) => send({ error: `Bad key ${headers.authorization}` }, 401);
  await app.api.ok("PUT", `/http-tools/${id}`, tool("secret", { url: `${service.url}/v2` }));
  expect((await run("secret")).error).toMatch(/answered 401: .*Bearer \[hidden\]/);
  expect([service.visits[0].headers.authorization, shown.headerNames]).toEqual([`Bearer ${secret}`, ["Authorization"]]);
  expect(JSON.stringify(await app.api.ok("GET", "/http-tools")) + (await everythingStored(app.parlor))).not.toContain(
    secret,
  );
  expect((await app.api.call("PUT", `/http-tools/${id}`, tool("secret", { url: allowed.url }))).status).toBe(400);
});

test("a member's tool is theirs alone, and reaches only the private hosts that are allowed", async () => {
  const member = await addMember(app.parlor, "member@example.com");
  await add("inner", {}, member);
  await add("open", { url: allowed.url }, member);
  expect([(await run("inner", {}, member)).error, service.visits]).toEqual([expect.stringMatching(/private/), []]);
  expect((await run("open", {}, member)).result).toEqual({ ok: true });
  expect((await app.api.call("POST", "/tools/open/run", {})).status).toBe(404);
});

test.each([
  ["calculator", {}, /already/],
  ["a__b", {}, /kept for MCP/],
  ["host", { url: "http://{id}.example.com/", parameters }, /host must be fixed/],
  ["stray", { url: "http://example.com/{other}", parameters }, /\{other\} is not among/],
  ["schema", { parameters: { $ref: "https://example.com/schema" } }, /parameters/],
  ["header", { headers: { Key: "a\r\nb: c" } }, /one line/],
])("the tool %s %j is refused", async (name, fields, message) => {
  expect((await app.api.call("POST", "/http-tools", tool(name, fields))).body.message).toMatch(message);
});
