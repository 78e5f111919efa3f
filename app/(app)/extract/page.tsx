import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { foundOr404, requireSignIn } from "@/app/signed-in";
import { ExtractPage } from "@/components/screens/extraction/extract-page";
import { readConversationText } from "@/lib/features/extraction/input-rows";

type Query = Promise<Record<string, string | string[] | undefined>>;

export default async function Extract({ searchParams }: { searchParams: Query }): Promise<ReactNode> {
  const actor = await requireSignIn();
  const { conversation, message } = await searchParams;
  const given =
    conversation && (await foundOr404(readConversationText(actor, String(conversation), message?.toString())));
  return (
    <NextIntlClientProvider>
      <ExtractPage given={given} />
    </NextIntlClientProvider>
  );
}
