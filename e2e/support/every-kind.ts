import { setTimeout as sleep } from "node:timers/promises";
import type { ApiClient } from "./api-client.ts";
import type { ScriptedProvider } from "./scripted-provider.ts";
import { calls, says } from "./tool-scripts.ts";

/** Talks until a conversation has a summary, and then makes `word` its text. */
export async function makeSummary(api: ApiClient, word: string): Promise<string> {
  const { id: persona } = await api.ok("POST", "/personas", {
    name: "Forgetful",
    window: { messages: 4 },
    advisors: [{ name: "guard", params: { terms: [`${word}-blocked`] } }],
  });
  const { id } = await api.ok("POST", "/conversations", { title: word, settings: { persona } });
  for (const prompt of [word, word]) await api.ok("POST", "/generate", { conversationId: id, prompt });
  while ((await api.call("PUT", `/conversations/${id}/summary`, { text: word })).status === 404) await sleep(50);
  return id;
}

/** Makes one thing of every kind, each with `word` in it. Returns their ids, by the first part of their routes. */
export async function makeEveryKind(
  api: ApiClient,
  provider: ScriptedProvider,
  word: string,
): Promise<Record<string, string>> {
  const idOf = async (path: string, body?: object): Promise<string> => (await api.ok("POST", path, body)).id;
  const schema = { type: "object", properties: { [word]: { type: "string" } } };
  const files = (await api.addFile(`${word}.txt`, `All about ${word}.`)).id;
  const collections = (await api.indexed(await idOf("/collections", { name: word, fileIds: [files] }))).id;
  const [folders, conversations] = [
    await idOf("/folders", { name: word }),
    await idOf("/conversations", { title: word, settings: { system: word } }),
  ];
  await api.ok("PATCH", `/conversations/${conversations}`, { folderId: folders });
  await api.ok("PATCH", "/preferences", { instructions: word });

  provider.next(calls(["calculator", { expression: word }]), says(`Reply ${word}`));
  const asked = { prompt: `Ask ${word}`, fileIds: [files], collectionIds: [collections], tools: ["calculator"] };
  const { runId, messageId } = await api.ok("POST", "/generate", {
    ...asked,
    conversationId: conversations,
    user: word,
    metadata: { word },
  });
  await makeSummary(api, word);
  await api.call("POST", "/generate", { prompt: word }, { "idempotency-key": word });
  provider.next(says(JSON.stringify({ [word]: word })));
  const extractions = await idOf("/extractions", { text: word, schema });
  while ((await api.ok("GET", `/extractions/${extractions}`)).status !== "completed") await sleep(50);
  const imported = {
    name: word,
    uuid: word,
    chat_messages: [{ uuid: "a", sender: "human", text: `Imported ${word}`, created_at: "2026-01-01T00:00:00Z" }],
  };
  await api.ok("POST", "/import", [imported]);

  // The address is Parlor's own, which refuses what is sent there.
  const url = `${api.url}/api/health?${word}`;
  const webhooks = await idOf("/webhooks", { url, events: ["task.completed"] });
  const plans = await idOf("/plans", { name: word, toolName: `plan_${word}`, steps: [{ name: word, prompt: word }] });
  const schedules = await idOf("/schedules", {
    name: word,
    cron: "@yearly",
    timeZone: "UTC",
    task: { type: "plan", input: { planId: plans } },
  });
  const tasks = (await api.ended((await api.ok("POST", `/schedules/${schedules}/run`)).taskId)).taskId;
  const httpTools = await idOf("/http-tools", { name: word, description: word, url, headers: { "x-key": word } });
  await api.ok("PUT", `/tools/${word}/permission`, { permission: "always" });
  return {
    ...{
      files,
      collections,
      folders,
      conversations,
      runs: runId,
      messageId,
      extractions,
      webhooks,
      plans,
      schedules,
      tasks,
    },
    "http-tools": httpTools,
    keys: await idOf("/keys", { name: word }),
    facts: await idOf("/facts", { text: word }),
    templates: await idOf("/templates", { name: word, text: word }),
    personas: await idOf("/personas", { name: word, system: word }),
    schemas: await idOf("/schemas", { name: word, schema }),
    reminders: await idOf("/reminders", { text: word, dueAt: new Date(Date.now() + 1e10) }),
    shares: await idOf(`/conversations/${conversations}/shares`),
  };
}
