"use client";

import { type Messages, useTranslations } from "next-intl";
import type { ComponentProps, ReactNode } from "react";
import { useShell } from "@/components/kit/state/shell-context";
import { LocalModelSection } from "@/components/widgets/local-models/local-model-section";
import { type PageTab, TabbedPage } from "@/components/widgets/page/tabbed-page";
import { AccountTab } from "./account/account-tab";
import { GeneralTab } from "./general-tab";
import { InstallationTab } from "./installation-tab";
import { InstructionsTab } from "./instructions-tab";
import { KeyList } from "./keys-and-webhooks/key-list";
import { WebhookList } from "./keys-and-webhooks/webhook-list";
import { MediaTab } from "./media-tab";
import { MemoryTab } from "./memory-tab";
import { ModelsTab } from "./models/models-tab";
import { OwnModelTab } from "./models/own-model-tab";
import { ProviderList } from "./provider-list";
import { TasksTab } from "./tasks-tab";
import { AuditTab } from "./team/audit-tab";
import { PeopleTab } from "./team/people-tab";
import { WorkspacesTab } from "./team/workspaces-tab";
import { ReminderList } from "./tools/reminder-list";
import { ToolsTab } from "./tools/tools-tab";
import { UsageTab } from "./usage/usage-tab";
import { WebSearchTab } from "./web-search-tab";

interface Props extends ComponentProps<typeof GeneralTab> {
  /** Opens the form for a new provider at once. */
  adding: boolean;
}

export function SettingsPage({ adding, ...general }: Props): ReactNode {
  const translate = useTranslations("settings");
  const { admin } = useShell();
  type Group = "you" | "models" | "connections" | "admin" | "developer";
  type TabId = keyof Messages["settings"]["tabs"];
  const tab = (group: Group, id: TabId, content: ReactNode): PageTab => ({
    id,
    name: translate(`tabs.${id}`),
    group: translate(`groups.${group}`),
    content,
  });
  const ofAdmins = (...tabs: PageTab[]): PageTab[] => (admin ? tabs : []);
  const providers = (
    <>
      <ProviderList adding={adding} />
      <LocalModelSection />
    </>
  );
  const api = (
    <>
      <KeyList />
      <WebhookList />
    </>
  );
  const tabs = [
    tab("you", "general", <GeneralTab {...general} />),
    tab("you", "instructions", <InstructionsTab />),
    tab("you", "memory", <MemoryTab />),
    tab("you", "reminders", <ReminderList />),
    tab("you", "usage", <UsageTab />),
    tab("you", "account", <AccountTab />),
    ...ofAdmins(
      tab("models", "providers", providers),
      tab("models", "models", <ModelsTab />),
      tab("models", "media", <MediaTab />),
    ),
    tab("models", "own-model", <OwnModelTab />),
    tab("connections", "tools", <ToolsTab />),
    ...ofAdmins(tab("connections", "web-search", <WebSearchTab />)),
    ...ofAdmins(
      tab("admin", "installation", <InstallationTab />),
      tab("admin", "people", <PeopleTab />),
      tab("admin", "workspaces", <WorkspacesTab />),
      tab("admin", "audit", <AuditTab />),
    ),
    tab("developer", "api", api),
    tab("developer", "tasks", <TasksTab />),
  ];
  return <TabbedPage title={translate("title")} tabs={tabs} />;
}
