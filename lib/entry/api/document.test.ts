import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { apiCompare } from "api-smart-diff";
import { describe, expect, test } from "vitest";
import { statusOfCode } from "@/lib/base/errors/parlor-error";
import { breachOf, document, problemAt } from "@/testing/checks/contract.ts";
import { api } from "./api";
import { deprecated } from "./deprecation";
import { describeApi } from "./document";
import { exampleAnswers } from "./example-answers";
import { examples } from "./examples";
import { identify } from "./gate";
import { portable } from "./portable";
import { createRouter, noContent } from "./router";

const operations = Object.entries(document.paths).flatMap(([path, item]) =>
  Object.entries(item).map(([method, operation]) => ({ path, method, ...operation })),
);

/** A copy to compare, since the library changes what it is given. */
function comparable(original, released) {
  const { schemas } = original.components;
  // The library takes a member of a union that has got a name for another member.
  const inlined = (schema) => {
    const name = schema?.$ref?.split("/schemas/")[1];
    return name && !released.components.schemas[name] ? schemas[name] : schema;
  };
  const tagOf = ({ properties }) => (properties?.type ?? properties?.role)?.enum?.join();
  // It pairs a union's members by their fewest differences, and so takes one kind for another once it has grown.
  // This gives it each kind under its tag. A client skips the kinds that it does not know.
  const rewrite = (_name, value) => {
    const schema = inlined(value);
    const kinds = (schema?.oneOf ?? schema?.anyOf)?.map((kind) => schemas[kind.$ref?.split("/").at(-1)] ?? kind);
    if (!kinds?.every(tagOf)) return schema;
    return { type: "object", properties: Object.fromEntries(kinds.map((kind) => [tagOf(kind), kind])) };
  };
  return JSON.parse(JSON.stringify(original, rewrite));
}

// The library lets a request lose a field, but Parlor refuses the fields that it does not know. And it judges an
// addition to a named schema as if that were a request; where the schema is used, it judges the addition rightly.
function breaks(before, after) {
  return apiCompare(comparable(before, before), comparable(after, before))
    .diffs.filter(
      ({ type, action, path }) => type === "breaking" || (action === "remove" && path.at(-2) === "properties"),
    )
    .filter(({ action, path }) => !(action === "add" && path[0] === "components"))
    .map(({ action, path }) => `${action} ${path.join(" ")}`);
}

test('the committed document is current; "npm run openapi" writes it', () => {
  expect(JSON.parse(JSON.stringify(describeApi(api)))).toEqual(document);
});

describe("against the released document", () => {
  // What is rewritten for generators changes nothing that the server takes or gives.
  const released = portable(JSON.parse(gunzipSync(readFileSync("e2e/released/openapi.json.gz"))));

  test("nothing breaks", () => expect(breaks(released, document)).toEqual([]));

  // The changes below touch only these routes, and a comparison of all routes takes a second.
  const touched = Object.entries(released.paths).filter(([path]) => /^\/api\/v1\/(tasks|extract|plans)$/.test(path));
  const sample = { ...released, paths: Object.fromEntries(touched) };

  test.each([
    ["a route that is gone", ({ paths }) => delete paths["/api/v1/tasks"], true],
    [
      "a field that is no longer answered",
      ({ components }) => delete components.schemas.Task.properties.progress,
      true,
    ],
    [
      "an answer of another type",
      ({ components }) => (components.schemas.Task.properties.progress.type = "string"),
      true,
    ],
    [
      "a field that is now required",
      ({ components }) => (components.schemas.ExtractRequest.required = ["model"]),
      true,
    ],
    [
      "a new field that a request must have",
      ({
        components: {
          schemas: { PlanRequest },
        },
      }) => {
        PlanRequest.properties.more = { type: "string" };
        PlanRequest.required.push("more");
      },
      true,
    ],
    [
      "a field that is no longer taken",
      ({ components }) => delete components.schemas.ExtractRequest.properties.text,
      true,
    ],
    ["a kind of result that is gone", ({ components }) => components.schemas.TaskResult.anyOf.pop(), true],
    ["a lower limit", ({ components }) => (components.schemas.ExtractRequest.properties.text.maxLength = 5), true],
    ["a new route", ({ paths }) => (paths["/api/v1/new"] = paths["/api/v1/tasks"]), false],
    [
      "a new field in an answer",
      ({ components }) => (components.schemas.Task.properties.more = { type: "string" }),
      false,
    ],
    [
      "a new field that every answer has",
      ({
        components: {
          schemas: { Task },
        },
      }) => {
        Task.properties.more = { type: "string" };
        Task.required.unshift("more");
      },
      false,
    ],
    [
      "a field that an answer may now lack",
      ({
        components: {
          schemas: { Task },
        },
      }) => (Task.required = Task.required.filter((name) => name !== "progress")),
      true,
    ],
    ["a new error code", ({ components }) => components.schemas.Error.properties.code.enum.push("NEW"), false],
  ])("%s is judged rightly", (_name, change, isBreak) => {
    const changed = structuredClone(sample);
    change(changed);
    expect(breaks(sample, changed).length > 0).toBe(isBreak);
  });
});

test("every JSON body has an example", () => {
  const takers = operations.filter(({ requestBody }) => requestBody?.content["application/json"]);
  expect(takers.map(({ operationId }) => operationId).sort()).toEqual(Object.keys(examples).sort());
});

test("every example fits its operation", () => {
  const problems = [examples, exampleAnswers].flatMap((all) =>
    Object.entries(all).map(([id, example]) => {
      const { path, method } = operations.find(({ operationId }) => operationId === id);
      const place = all === examples ? ["requestBody"] : ["responses", "200"];
      return problemAt(["paths", path, method, ...place, "content", "application/json"], example);
    }),
  );
  expect(problems.filter(Boolean)).toEqual([]);
});

test("the check that every HTTP test makes notices a wrong answer", () => {
  const answer = (status, body) =>
    breachOf(
      "GET",
      {
        url: "http://host/api/v1/tasks/a/status",
        status,
        headers: new Headers({ "content-type": "application/json" }),
      },
      body,
    );
  expect(
    [answer(200, exampleAnswers.getTaskStatus), answer(200, { taskId: 1 }), answer(201, {}), answer(404, {})].map(
      Boolean,
    ),
  ).toEqual([false, true, true, true]);
});

test("every route that needs an actor has declared its scope", () => {
  const behind = api.routes.slice(api.routes.findIndex(({ handler }) => handler === identify) + 1);
  const gates = behind.filter(({ handler }) => handler.name === "admit");
  const isGated = ({ method, path }) =>
    gates.some(
      (gate) =>
        (gate.method === method && gate.path === path) ||
        (gate.path === "/api/page/*" && path.startsWith("/api/page/")),
    );
  expect(gates.length).toBeGreaterThan(150);
  expect(behind.filter((route) => !isGated(route)).map(({ method, path }) => `${method} ${path}`)).toEqual([]);
});

test("a test over HTTP names each error code", () => {
  const tests = readdirSync("e2e", { recursive: true }).filter((name) => name.endsWith(".test.ts"));
  const source = tests.map((name) => readFileSync(`e2e/${name}`, "utf8")).join();
  expect(Object.keys(statusOfCode).filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});

test("a deprecated route says so in its headers and in the document, and must give three months", async () => {
  const dates = { since: "2027-01-01", sunset: "2028-01-01", link: "https://example.com/moving" };
  const route = { method: "get", path: "/old", responses: noContent("None."), ...deprecated(dates) };
  const router = createRouter().openapi(route, ({ body }) => body(null, 204));
  expect(Object.fromEntries((await router.request("/old")).headers)).toEqual({
    deprecation: "@1798761600",
    sunset: "Sat, 01 Jan 2028 00:00:00 GMT",
    link: '<https://example.com/moving>; rel="deprecation"; type="text/html", <https://example.com/moving>; rel="sunset"',
  });
  expect(describeApi(router).paths["/old"].get).toMatchObject({ deprecated: true, "x-sunset": "2028-01-01" });
  expect(() => deprecated({ ...dates, sunset: "2027-03-31" })).toThrow(/3 months/);
});
