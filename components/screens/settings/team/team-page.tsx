"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { TabbedPage } from "@/components/widgets/page/tabbed-page";
import { AuditTab } from "./audit-tab";
import { PeopleTab } from "./people-tab";
import { WorkspacesTab } from "./workspaces-tab";

export function TeamPage(): ReactNode {
  const translate = useTranslations("team");
  const tabs = [
    { id: "people", name: translate("people"), content: <PeopleTab /> },
    { id: "workspaces", name: translate("workspaces"), content: <WorkspacesTab /> },
    { id: "audit", name: translate("audit"), content: <AuditTab /> },
  ];
  return <TabbedPage title={translate("title")} tabs={tabs} />;
}
