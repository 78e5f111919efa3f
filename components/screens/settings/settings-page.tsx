"use client";

import { useTranslations } from "next-intl";
import type { ComponentProps, ReactNode } from "react";
import { useShell } from "@/components/kit/state/shell-context";
import { TabbedPage } from "@/components/widgets/page/tabbed-page";
import { AccountTab } from "./account/account-tab";
import { GeneralTab } from "./general-tab";
import { InstallationTab } from "./installation-tab";
import { InstructionsTab } from "./instructions-tab";
import { KeyList } from "./keys-and-webhooks/key-list";
import { WebhookList } from "./keys-and-webhooks/webhook-list";
import { MemoryTab } from "./memory-tab";
import { ModelsTab } from "./models/models-tab";
import { TasksTab } from "./tasks-tab";
import { ToolsTab } from "./tools/tools-tab";
import { UsageTab } from "./usage/usage-tab";

export function SettingsPage(general: ComponentProps<typeof GeneralTab>): ReactNode {
  const translate = useTranslations();
  const { admin } = useShell();
  const tabs = [
    { id: "general", name: translate("settings.general"), content: <GeneralTab {...general} /> },
    ...(admin ? [{ id: "models", name: translate("modelSettings.title"), content: <ModelsTab /> }] : []),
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
