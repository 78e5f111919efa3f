import { z } from "zod";
import type { Endpoint, ListedModel } from "@/lib/models/model";
import { chatProtocol } from "@/lib/models/protocol-kit/chat-protocol";
import { askProvider } from "@/lib/models/transport/ask-provider";

const props = z.object({ chat_template_caps: z.object({ supports_tools: z.boolean() }) });

/** llama.cpp's llama-server. */
export const llamacpp = chatProtocol({
  name: "llamacpp",
  oneMachine: true,
  continues: true,
  // It refuses to continue an assistant message (prefill) while thinking is enabled.
  adaptBody: (body) =>
    body.messages.at(-1)?.role === "assistant" ? { chat_template_kwargs: { enable_thinking: false }, ...body } : body,
  describeModel,
});

/** It takes tools for any model, and leaves them out of a prompt whose template has no place for them. */
async function describeModel(endpoint: Endpoint, name: string): Promise<ListedModel> {
  const root = { ...endpoint, baseUrl: endpoint.baseUrl.replace(/\/v1$/, "") };
  return { name, tools: props.safeParse(await askProvider(root, "/props")).data?.chat_template_caps.supports_tools };
}
