"use client";

import { MessageSquare } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { TabbedPage } from "@/components/widgets/page/tabbed-page";
import { CollectionList } from "./collection-list";
import { DocumentList } from "./document-list";

function StartChat({ id, name }: { id: string; name: string }): ReactNode {
  const translate = useTranslations("personas");
  return (
    <Link
      className="button"
      href={`/?persona=${id}`}
      prefetch={false}
      aria-label={translate("startChatWith", { name })}
    >
      <MessageSquare />
      {translate("startChat")}
    </Link>
  );
}

export function LibraryPage(): ReactNode {
  const translate = useTranslations();
  const tabs = (["templates", "personas", "schemas"] as const).map((kind) => ({
    id: kind,
    name: translate(`${kind}.title`),
    content: (
      <DocumentList
        key={kind}
        kind={kind}
        action={kind === "personas" ? (persona) => <StartChat {...persona} /> : undefined}
      />
    ),
  }));
  const knowledge = { id: "knowledge", name: translate("collections.title"), content: <CollectionList /> };
  return <TabbedPage title={translate("sidebar.library")} tabs={[...tabs, knowledge]} />;
}
