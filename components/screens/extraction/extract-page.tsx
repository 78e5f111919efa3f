"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { TabbedPage } from "@/components/widgets/page/tabbed-page";
import { ExtractForm } from "./extract-form";
import { PastList } from "./past-list";
import { Statistics } from "./statistics";
import type { Subject } from "./subject-field";
import "./extraction.css";

/** `given` is the message or conversation that the user came from. */
export function ExtractPage({ given }: { given: Subject | undefined }): ReactNode {
  const translate = useTranslations("extract");
  const tabs = [
    { id: "new", name: translate("new"), content: <ExtractForm given={given} /> },
    { id: "past", name: translate("past"), content: <PastList /> },
    { id: "statistics", name: translate("statistics"), content: <Statistics /> },
  ];
  return <TabbedPage title={translate("title")} tabs={tabs} />;
}
