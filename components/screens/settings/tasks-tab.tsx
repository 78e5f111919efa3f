import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { Section } from "@/components/kit/controls/section";
import { TaskDialog } from "@/components/widgets/tasks/task-dialog";
import { TaskList } from "@/components/widgets/tasks/task-list";

export function TasksTab(): ReactNode {
  const translate = useTranslations("tasks");
  const [opened, setOpened] = useState<string>();
  return (
    <Section title={translate("title")} hint={translate("hint")}>
      <TaskList empty={translate("none")} onOpen={({ taskId }) => setOpened(taskId)} />
      {opened && <TaskDialog id={opened} onClose={() => setOpened(undefined)} />}
    </Section>
  );
}
