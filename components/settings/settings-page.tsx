"use client";

import { useTranslations } from "next-intl";
import type { ComponentProps, ReactNode } from "react";
import { useShell } from "@/components/shell/shell-context";
import { TabbedPage } from "@/components/shell/tabbed-page";
import { ToolsTab } from "@/components/tools/tools-tab";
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
    ...(admin ? [{ id: "installation", name: translate("installation.title"), content: <InstallationTab /> }] : []),
  ];
  return <TabbedPage title={translate("settings.title")} tabs={tabs} />;
}
