import { chatProtocol } from "@/lib/models/protocol-kit/chat-protocol";

/** Any server that speaks Chat Completions. What it refuses is found out from its refusals. */
export const chatCompletions = chatProtocol({ name: "chat-completions" });
