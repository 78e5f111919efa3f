import { z } from "zod";
import type { Endpoint, ListedModel } from "@/lib/models/model";
import { chatProtocol } from "@/lib/models/protocol-kit/chat-protocol";
import { thinkingFacts, thinkingOfTemplate } from "@/lib/models/protocol-kit/template-thinking";
import { askProvider } from "@/lib/models/transport/ask-provider";

const props = z.object({
  chat_template: z.string().default(""),
  chat_template_caps: z.object({ supports_tools: z.boolean() }).optional(),
});

/** llama.cpp's llama-server. */
export const llamacpp = chatProtocol({
  name: "llamacpp",
  oneMachine: true,
  continues: true,
  adaptBody(body, _model, { options: { reasoningEffort } }) {
    // It refuses to continue an assistant message (prefill) while thinking is enabled.
    const continues = body.messages.at(-1)?.role === "assistant";
    if (!continues && !reasoningEffort) return body;
    return { chat_template_kwargs: { enable_thinking: !continues && reasoningEffort !== "none" }, ...body };
  },
  describeModel,
});

/** It takes tools for any model, and leaves them out of a prompt whose template has no place for them. */
async function describeModel(endpoint: Endpoint, name: string): Promise<ListedModel> {
  const root = { ...endpoint, baseUrl: endpoint.baseUrl.replace(/\/v1$/, "") };
  const { data } = props.safeParse(await askProvider(root, "/props"));
  const thinking = data?.chat_template ? thinkingOfTemplate(data.chat_template) : undefined;
  return { name, tools: data?.chat_template_caps?.supports_tools, ...thinkingFacts(thinking) };
}
