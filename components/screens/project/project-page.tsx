"use client";

import { useSearchParams } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Notice } from "@/components/kit/controls/notice";
import { Tabs } from "@/components/kit/controls/tabs";
import { ChatPage } from "@/components/screens/chat/chat-page";
import { ConversationTable } from "@/components/screens/history/conversation-table";
import type { WholeFolder } from "@/lib/conversations/folders";
import { ProjectFiles } from "./project-files";
import { ProjectHeading } from "./project-heading";
import { ProjectInstructions } from "./project-instructions";
import "@/components/kit/controls/forms.css";
import "@/components/widgets/conversations/history.css";
import "./project.css";

const views = ["chats", "archive"] as const;

/** A new chat in a folder, with all that the folder holds around its composer. */
export function ProjectPage({ first }: { first: WholeFolder }): ReactNode {
  const translate = useTranslations("project");
  const { value, failure } = useApi("GET /v1/folders/{id}", { params: { id: first.id } });
  const folder = (value ?? first) as WholeFolder;
  const below =
    failure?.code === "NOT_FOUND" ? <Notice kind="error">{translate("gone")}</Notice> : <Contents folder={folder} />;
  return (
    <ChatPage
      home={{
        folder,
        above: <ProjectHeading folder={folder} />,
        below: <div className="project history-page">{below}</div>,
      }}
    />
  );
}

function Contents({ folder }: { folder: WholeFolder }): ReactNode {
  const translate = useTranslations("history");
  const asked = useSearchParams().get("view");
  const view = views.find((name) => name === asked) ?? "chats";
  const tabs = views.map((name) => ({
    href: `/projects/${folder.id}?view=${name}`,
    name: translate(name),
    current: name === view,
  }));
  return (
    <div>
      <div className="project-cards">
        <ProjectInstructions folder={folder} />
        <ProjectFiles folder={folder} />
      </div>
      <Tabs label={translate("views")} tabs={tabs} />
      <ConversationTable key={view} view={view} folderId={folder.id} />
    </div>
  );
}
