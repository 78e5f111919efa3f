import { z } from "zod";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { settings } from "@/lib/base/config/settings";
import { defaultPersona } from "@/lib/chat/resolve/resolve-reply";
import { readRule, ruleSchema } from "@/lib/features/retention";
import { fieldOf, mediaModelKinds } from "@/lib/models/media/media-models";
import { loadCatalog } from "@/lib/models/providers/catalog";
import { builtInProvider, loadProviders } from "@/lib/models/providers/providers";
import type { Owner } from "@/lib/platform/actor";
import { logsContent } from "@/lib/steering/advisors/built-in/logger";
import { findEmbedding } from "@/lib/steering/collections/embedder";
import { onlineTools } from "@/lib/steering/tools/built-in";
import { readOnlineSettings } from "@/lib/steering/tools/online-settings";
import { loadTools } from "@/lib/steering/tools/registry";

export const privacySchema = z
  .object({
    encrypted: z.boolean(),
    retention: ruleSchema,
    providers: z
      .array(z.object({ name: z.string(), host: z.string() }))
      .describe("Those that this workspace's chats can go to."),
    embeddingModel: z
      .string()
      .nullable()
      .describe(
        "It is sent documents, questions about them and, with recall on, the start of each message. Null for the built-in engine.",
      ),
    mediaModels: z
      .array(z.string())
      .describe("They are sent recordings, text to read aloud, or pictures and their prompts."),
    services: z.array(z.string()).describe("The tools and MCP servers that are sent a call's arguments."),
    tracesContent: z.boolean().describe("Whether the operator's traces hold messages."),
    logsContent: z.boolean().describe("Whether an admin has the logger write everybody's messages to the log."),
  })
  .meta({ id: "Privacy" });

export type Privacy = z.infer<typeof privacySchema>;

export async function readPrivacy(actor: Owner): Promise<Privacy> {
  const { encryptionKey, traces } = settings();
  const [{ models }, providers, tools, settingOf, defaults] = await Promise.all([
    loadCatalog(actor),
    loadProviders(),
    loadTools(actor),
    readOnlineSettings(),
    readDefaults(),
  ]);
  const online = onlineTools.flatMap((tool) => (settingOf(tool).enabled && tools.has(tool.name) ? tool.name : []));
  const { embedder } = await findEmbedding();
  const embedsHere = embedder?.id.startsWith(`${(await builtInProvider()).id}/`);
  return {
    encrypted: Boolean(encryptionKey),
    retention: await readRule(),
    providers: providers
      .filter(({ id, source }) => source !== "found" || models.some(({ provider }) => provider === id))
      .map(({ name, baseUrl }) => ({ name, host: URL.parse(baseUrl)?.host ?? "" })),
    embeddingModel: embedder && !embedsHere ? embedder.id : null,
    mediaModels: mediaModelKinds.flatMap((kind) => defaults[fieldOf(kind)] ?? []),
    services: [
      ...new Set([
        ...online,
        ...[...tools.values()].flatMap(({ source, name, server }) => server ?? (source === "http" ? name : [])),
      ]),
    ],
    tracesContent: Boolean(traces?.withContent),
    logsContent: logsContent([...defaults.advisors, ...((await defaultPersona(defaults))?.advisors ?? [])]),
  };
}
