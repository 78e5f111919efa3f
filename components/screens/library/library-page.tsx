"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { TabbedPage } from "@/components/widgets/page/tabbed-page";
import { CollectionList } from "./collection-list";
import { DocumentList } from "./document-list";

export function LibraryPage(): ReactNode {
  const translate = useTranslations();
  const tabs = (["templates", "personas", "schemas"] as const).map((kind) => ({
    id: kind,
    name: translate(`${kind}.title`),
    content: <DocumentList key={kind} kind={kind} />,
  }));
  const knowledge = { id: "knowledge", name: translate("collections.title"), content: <CollectionList /> };
  return <TabbedPage title={translate("sidebar.library")} tabs={[...tabs, knowledge]} />;
}
