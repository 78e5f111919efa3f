import { expect, test } from "vitest";
import { sentenceOf } from "./audit-sentence";

test.each([
  ["people.changed", "PATCH users/:id (role=admin, budget)", { key: "changedUser", role: "admin" }],
  ["people.changed", "parlor user add", { key: "addedUser" }],
  ["settings.changed", "PATCH mcp-servers/:name (enabled=false)", { key: "switchedOff", thing: "mcp-servers" }],
  ["settings.changed", "PUT sign-up (open=false)", { key: "closedSignUp" }],
  ["share.workspace", "PUT personas/:id/shared (shared=true)", { key: "shared", thing: "personas" }],
  ["export.downloaded", "GET export", { key: "downloaded", thing: "export" }],
  ["export.downloaded", "GET export/plans", { key: "downloaded", thing: "library" }],
  ["deletion.made", "DELETE files/:id", { key: "deleted", thing: "files" }],
  ["deletion.made", "DELETE something-new/:id", { key: "deleted", thing: "other" }],
])("%s by %j has its sentence", (action, detail, sentence) =>
  expect(sentenceOf({ action, detail })).toMatchObject(sentence),
);
