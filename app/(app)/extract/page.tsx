import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { foundOr404, requireSignIn } from "@/app/signed-in";
import { ExtractPage } from "@/components/screens/extraction/extract-page";
import type { Subject } from "@/components/screens/extraction/subject-field";
import { readChosenMessages, readConversationInput } from "@/lib/features/extraction/conversation-input";
import type { Actor } from "@/lib/platform/actor";

type Query = Promise<Record<string, string | string[] | undefined>>;

/** A text alone can be edited first. With attachments, the extraction reads the message itself. */
async function readSubject(actor: Actor, conversationId: string, messageId?: string): Promise<Subject> {
  const messages = await readChosenMessages(actor, conversationId, messageId);
  const attached = messages.flatMap(({ parts }) =>
    parts.flatMap((part) => (part.type === "attachment" ? part.name : [])),
  );
  if (attached.length > 0) return { chat: { conversationId, messageId, attached: [...new Set(attached)] } };
  return { text: (await readConversationInput(actor, conversationId, messageId)).text };
}

export default async function Extract({ searchParams }: { searchParams: Query }): Promise<ReactNode> {
  const actor = await requireSignIn();
  const { conversation, message } = await searchParams;
  const given = conversation
    ? await foundOr404(readSubject(actor, String(conversation), message?.toString()))
    : undefined;
  return (
    <NextIntlClientProvider>
      <ExtractPage given={given} />
    </NextIntlClientProvider>
  );
}
