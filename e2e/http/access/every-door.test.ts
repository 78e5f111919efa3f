import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { document } from "@/testing/checks/contract";
import { makeEveryKind } from "@/testing/fixtures/every-kind";
import { unzip } from "@/testing/fixtures/zips";
import { addMember } from "@/testing/harness/people";
import { ApiClient, EventReader } from "@/testing/harness/api-client";
import { useParlor } from "@/testing/harness/use-parlor";
import { signedIn, Visitor } from "@/testing/harness/visitor";

const WORD = "quetzal";
const app = useParlor(() => ({ PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1" }));
const ids = {};
let callers, admin;

const named = { name: "Taken" };
const tool = { ...named, description: "Taken", url: "https://example.com" };
const library = (Kind, body) => ({
  [`get${Kind} export${Kind} list${Kind}Versions delete${Kind}`]: [404],
  [`update${Kind}`]: [404, { ...named, ...body, version: 1 }],
  [`restore${Kind}`]: [404, { version: 1 }],
  [`share${Kind}`]: [404, { shared: true }],
  [`list${Kind}s export${Kind}s`]: [200],
  [`create${Kind}`]: [201, { ...named, ...body }],
  [`import${Kind}s`]: [200, []],
});

/** What each operation answers to a member who aims it at the owner's things. An operation that is not here fails the test. */
const routes = () => ({
  "signInToMcpServer signOutOfMcpServer listMcpResources": [404],
  fillMcpPrompt: [404, named],
  addMcpResource: [404, { uri: "notes://taken" }],
  "getRun stopRun getRunEvents getTaskStatus getTaskResult cancelTask getRecord exportRecord retryPlan": [404],
  "getSchedule changeSchedule deleteSchedule runSchedule getWebhook changeWebhook deleteWebhook rotateWebhookSecret": [
    404,
  ],
  "listDeliveries resendEvent changeKey revokeKey getConversation deleteConversation restoreConversation exportConversation":
    [404],
  "selectVersion forkConversation retryReply continueReply createShare revokeShare deleteFolder getSummary deleteFact":
    [404],
  "deleteHttpTool deleteReminder getFile deleteFile downloadFile getFileImage getFileText listFilePassages getFileRows":
    [404],
  "startRecognition stopRecognition": [404],
  correctExtractionRow: [404, { path: "", value: {} }],
  updateFile: [404, { encoding: "koi8-r" }],
  "getCollection deleteCollection listCollectionFiles removeFromCollection stopIndexing resumeIndexing searchCollection":
    [404],
  "getExtraction listExtractionRows exportExtraction cancelExtraction retryExtraction deleteExtraction runTool": [404],
  "generate generateStream": [404, { prompt: "Mine?", conversationId: ids.conversations }],
  "extract startExtraction": [404, { fileId: ids.files, preset: "ticket" }],
  submitTask: [404, { type: "plan", input: { planId: ids.plans } }],
  createSchedule: [
    404,
    { ...named, cron: "@daily", timeZone: "UTC", task: { type: "analyze", input: { fileId: ids.files } } },
  ],
  createChatCompletion: [404, { model: `persona/${ids.personas}`, messages: [{ role: "user", content: "Hi" }] }],
  decideOnCall: [404, { toolCallId: "c1", approved: true }],
  updateConversation: [404, { title: "Taken" }],
  organizeConversations: [404, { ids: [ids.conversations], action: "purge" }],
  "editMessage rewriteReply queueMessage changeQueuedMessage": [404, { content: "Taken" }],
  "listQueuedMessages sendQueuedMessage withdrawQueuedMessage listUses": [404],
  "listChatDocuments getChatDocument": [404],
  saveChatDocument: [404, { content: "Taken" }],
  queryTables: [404, { fileIds: [ids.files], sql: "select 1" }],
  rateReply: [404, { rating: "up" }],
  compareModels: [404, { prompt: "a", models: ["openai/alpha"] }],
  "renameFolder renameCollection": [404, named],
  "editSummary changeFact": [404, { text: "Taken" }],
  "shareCollection shareHttpTool": [404, { shared: true }],
  createCollection: [404, { ...named, fileIds: [ids.files] }],
  "getFolder listFolderFiles removeFolderFile": [404],
  "addToCollection addFolderFiles": [404, { fileIds: [ids.files] }],
  renderTemplate: [404, { template: ids.templates }],
  replaceHttpTool: [404, tool],
  setToolPermission: [404, { permission: "never" }],
  ...library("Template", { text: "a" }),
  ...library("Persona", {}),
  ...library("Schema", { schema: {} }),
  ...library("Plan", { steps: [{ name: "a", prompt: "a" }] }),

  "listUsers changeUser deleteUser issueResetLink invite listInvitations revokeInvitation changeWorkspace deleteWorkspace":
    [403],
  "addMember removeMember listAuditEvents exportAuditEvents getMetrics listProviders removeProvider changeDefaults": [
    403,
  ],
  "getDefaults listMcpServers changeMcpServer deleteMcpServer testMcpServer changeOnlineTool": [403],
  "listMediaOffers getWebSearch removeWebSearch": [403],
  "saveWebSearch testWebSearch": [403, { service: "brave" }],
  addUser: [403, { email: "more@example.com" }],
  createWorkspace: [403, named],
  changeSignUp: [403, { open: true }],
  changeRetention: [403, { days: 1 }],
  listModelSettings: [403],
  changeModelSettings: [403, { models: ["openai/alpha"], hidden: true }],
  "getConversationUsage getSummaryBacklog summarizeBacklog cancelSummaryBacklog": [404],
  replacePrices: [403, { items: [] }],
  "saveProvider testProvider": [403, { preset: "openai" }],
  "listNearbyServers listLocalModels getLocalModel removeLocalModel": [403],
  addLocalModel: [403, { source: "qwen3.5-2b" }],
  pullModel: [403, { model: "a" }],
  addMcpServer: [403, { name: "taken", url: "https://example.com" }],

  "getHealth listTasks listSchedules previewSchedule listWebhooks listKeys getAccount exportAccount getPrivacy getRetention":
    [200],
  "previewRetention getSignUp listWorkspaces getUsage exportUsage listPrices listConversations search listFolders listShares":
    [200],
  "exportHistory listModels listOpenAIModels listAdvisors getPreferences changePreferences listFacts listTools": [200],
  "getMediaModels listOnlineTools listHttpTools listReminders listFiles listCollections listExtractions getExtractionStatistics":
    [200],
  "listMcpConnections listSessions": [200],
  endSession: [404],
  "emptyTrash signOutEverywhere": [204],
  createConversation: [201],
  "createKey createFolder": [201, named],
  addFact: [201, { text: "Taken" }],
  addHttpTool: [201, tool],
  addReminder: [201, { text: "Taken", dueAt: new Date(Date.now() + 1e9) }],
  changeAccount: [200, { retentionDays: 1 }],
  inferSchema: [200, { example: "{}" }],
  // These name nothing of anybody else's, and have tests of their own.
  "addPage speak transcribe createWebhook draftSchema draftPlan uploadFiles importHistory setPassword deleteAccount": [
    400,
  ],
  createEmbeddings: [400],
});

/** Likewise each server action, with its input. */
const actions = () => {
  const message = { conversationId: ids.conversations, messageId: ids.messageId };
  return {
    organize: ["NOT_FOUND", { ids: [ids.conversations], action: "purge" }],
    renameConversation: ["NOT_FOUND", { id: ids.conversations, title: "Taken" }],
    decideOnCall: ["NOT_FOUND", { runId: ids.runs, toolCallId: "c1", approved: true }],
    "forkConversation selectVersion": ["NOT_FOUND", message],
    redoReply: ["NOT_FOUND", { ...message, how: "retry" }],
    "sendMessage queueMessage": ["NOT_FOUND", { ...message, messageId: "new", text: "Taken" }],
    rewriteReply: ["NOT_FOUND", { ...message, text: "Taken" }],
    stopReply: ["NOT_FOUND", ids.runs],
    extract: ["NOT_FOUND", { conversationId: ids.conversations, preset: "ticket" }],
    "cancel remove retry": ["NOT_FOUND", ids.extractions],
    runToolByHand: ["NOT_FOUND", { name: WORD }],
    infer: [undefined, { example: "{}" }],
    // These two need no sign-in.
    becomeOwner: ["CONFLICT", "", "open"],
    signOut: [undefined, "", "open"],
  };
};

const contentOf = async (response) =>
  response.headers.get("content-type") === "application/zip"
    ? JSON.stringify(await unzip(Buffer.from(await response.arrayBuffer())))
    : response.text();

const spread = (table) =>
  new Map(Object.entries(table).flatMap(([names, row]) => names.split(" ").map((name) => [name, row])));

beforeAll(async () => {
  await signedIn(app.parlor);
  Object.assign(ids, await makeEveryKind(app.api, app.provider, WORD), {
    users: (await app.api.ok("GET", "/account")).id,
    invitations: (await app.api.ok("POST", "/invitations")).id,
    workspaces: (await app.api.ok("POST", "/workspaces", { name: "Elsewhere" })).id,
    providers: "openai",
    sessions: (await app.api.ok("GET", "/account/sessions")).items[0].id,
  });
  callers = [["a stranger", new ApiClient(app.parlor.url, "parlor_wrong"), () => new Visitor(app.parlor.url), false]];
  for (const who of ["another member", "a member of another workspace", "a disabled user"]) {
    const email = `${who.replaceAll(" ", ".")}@example.com`;
    let api = await addMember(app.parlor, email);
    const { id } = await api.ok("GET", "/account");
    if (who.endsWith("workspace")) {
      await app.api.ok("PUT", `/workspaces/${ids.workspaces}/members/${id}`);
      await app.api.ok("DELETE", `/workspaces/default/members/${id}`);
      api = await app.parlor.client("--user", email);
    }
    if (who.includes("disabled")) {
      const visitor = await signedIn(app.parlor, email);
      await app.api.ok("PATCH", `/users/${id}`, { disabled: true });
      callers.push([who, api, () => visitor, false]);
    } else {
      // Signed in only when needed, because the test of the routes signs them out everywhere.
      callers.push([who, api, () => signedIn(app.parlor, email), true]);
    }
  }
  admin = await addMember(app.parlor, "admin@example.com");
  await app.api.ok("PATCH", `/users/${(await admin.ok("GET", "/account")).id}`, { role: "admin" });
});

test("every server action keeps the owner's things from everybody else", async () => {
  const table = spread(actions());
  const wrong = [];
  const manifest = JSON.parse(readFileSync("dist/web/.next/server/server-reference-manifest.json", "utf8"));
  const built = new Map(Object.entries(manifest.node).map(([id, action]) => [action.exportedName, { id, ...action }]));
  expect([...table.keys()].sort()).toEqual([...built.keys()].sort());
  for (const [who, , openBrowser, isIn] of callers) {
    const visitor = await openBrowser();
    const account = await (await visitor.visit("/api/v1/account")).json();
    for (const [name, [code, input, isOpen]] of table) {
      const { id, workers } = built.get(name);
      const page =
        Object.keys(workers)[0]
          .replace(/^app(\/\(app\))?|\/page$/g, "")
          .replace("[id]", "x") || "/";
      async function call(viewer: string) {
        const body = JSON.stringify([input, viewer]);
        return (await visitor.visit(page, { method: "POST", headers: { "next-action": id }, body })).text();
      }
      if (isIn && !isOpen && !(await call("somebody default")).includes('"cause":"other-user"'))
        wrong.push(`${who}, ${name}: done for another user's page`);
      const answer = await call(`${account.id} ${account.workspaceId}`);
      const found =
        /"failure":\{"code":"(\w+)"/.exec(answer)?.[1] ?? (/^\d+:\{"value"/m.test(answer) ? undefined : "no answer");
      if (found !== (isIn || isOpen ? code : "INVALID_API_KEY") || answer.includes(`Reply ${WORD}`))
        wrong.push(`${who}, ${name}: ${found}`);
    }
  }
  expect(wrong).toEqual([]);
});

test("every route does too", async () => {
  const table = spread(routes());
  const wrong = [];
  const operations = Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, { operationId }]) => [operationId, method.toUpperCase(), path]),
  );
  expect([...table.keys()].sort()).toEqual(operations.map(([id]) => id).sort());
  for (const [operationId, method, path] of operations) {
    const [status, body] = table.get(operationId);
    const filled = path
      .replace("sessions/{id}", `sessions/${ids.sessions}`)
      .replace("{id}", ids[path.split("/")[3]])
      .replace(
        /\{(\w+)\}/g,
        (_, name) =>
          ({ messageId: ids.messageId, fileId: ids.files, userId: ids.users, number: 1 })[name] ??
          (path.includes("online") ? "weather" : WORD),
      )
      .replace(/search$/, `search?q=${WORD}`)
      .replace(/uses$/, `uses?kind=template&id=${ids.templates}`)
      .replace(/preview$/, "preview?days=1&cron=@daily&timeZone=UTC");
    for (const [who, api, , isIn] of callers) {
      const response = await api.fetch(method, filled, body);
      const text = await contentOf(response);
      if (
        response.status !== (isIn || operationId === "getHealth" ? status : 401) ||
        (response.ok && text.includes(WORD))
      )
        wrong.push(`${who}, ${operationId}: ${response.status} ${text.slice(0, 120)}`);
    }
    // An admin has more routes than a member, and no more of anybody's content.
    if (status === 403 || path.includes("/keys/")) continue;
    const response = await admin.fetch(method, filled, body);
    if (
      response.status !== status ||
      (response.ok && !path.endsWith("/keys") && (await contentOf(response)).includes(WORD))
    )
      wrong.push(`an admin, ${operationId}: ${response.status}`);
  }
  expect(wrong).toEqual([]);
  expect(await app.api.ok("GET", `/conversations/${ids.conversations}`)).toMatchObject({
    title: WORD,
    messages: [{}, { content: `Reply ${WORD}` }],
  });
});

test("and so do the page's own routes", async () => {
  for (const [, api, , isIn] of callers) {
    const thread = await api.fetch("GET", `/api/page/threads/${ids.conversations}`);
    const replies = await api.fetch("GET", `/api/page/replies?run=${ids.runs}:0`);
    expect([thread.status, replies.status]).toEqual(isIn ? [404, 200] : [401, 401]);
    const settings = { persona: ids.personas, collectionIds: [ids.collections] };
    const inForce = await api.fetch("POST", "/api/page/in-force", { settings });
    expect([inForce.status, (await inForce.text()).includes(WORD)]).toEqual([isIn ? 200 : 401, false]);
    if (isIn) expect((await (await new EventReader(replies).until(({ last }) => last)).close()).last.parts).toEqual([]);
    else
      for (const [method, path] of [
        ["POST", "temporary"],
        ["GET", "changes"],
        ["POST", "second-factor/begin"],
        ["PUT", "workspace/default"],
      ])
        expect((await api.fetch(method, `/api/page/${path}`)).status).toBe(401);
  }
});
