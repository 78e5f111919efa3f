"use client";

import { useTranslations } from "next-intl";
import type { ComponentProps, ReactNode } from "react";
import { AccountTab } from "@/components/account/account-tab";
import { KeyList } from "@/components/api/key-list";
import { WebhookList } from "@/components/api/webhook-list";
import { useShell } from "@/components/shell/shell-context";
import { TabbedPage } from "@/components/shell/tabbed-page";
import { TasksTab } from "@/components/tasks/tasks-tab";
import { ToolsTab } from "@/components/tools/tools-tab";
import { UsageTab } from "@/components/usage/usage-tab";
import { GeneralTab } from "./general-tab";
import { InstallationTab } from "./installation-tab";
import { InstructionsTab } from "./instructions-tab";
import { MemoryTab } from "./memory-tab";

export function SettingsPage(general: ComponentProps<typeof GeneralTab>): ReactNode {
  const [translate, { admin }] = [useTranslations(), useShell()];
  const tabs = [
    { id: "general", name: translate("settings.general"), content: <GeneralTab {...general} /> },
    { id: "instructions", name: translate("instructions.title"), content: <InstructionsTab /> },
    { id: "memory", name: translate("memory.title"), content: <MemoryTab /> },
    { id: "tools", name: translate("tools.title"), content: <ToolsTab /> },
    {
      id: "api",
      name: translate("settings.api"),
      content: (
        <>
          <KeyList />
          <WebhookList />
        </>
      ),
    },
    { id: "tasks", name: translate("tasks.title"), content: <TasksTab /> },
    { id: "usage", name: translate("usage.title"), content: <UsageTab /> },
    { id: "account", name: translate("account.title"), content: <AccountTab /> },
    ...(admin ? [{ id: "installation", name: translate("installation.title"), content: <InstallationTab /> }] : []),
  ];
  return <TabbedPage title={translate("settings.title")} tabs={tabs} />;
}
