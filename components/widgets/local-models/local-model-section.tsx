import { useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { Section } from "@/components/kit/controls/section";
import { useShell } from "@/components/kit/state/shell-context";
import { LocalModelList } from "./local-model-list";
import { useLocalModels } from "./use-local-models";

export function LocalModelSection(): ReactNode {
  const translate = useTranslations("localModels");
  const { catalog } = useShell();
  const local = useLocalModels();
  const chatModels = local.resource.value?.items.filter(({ kind }) => kind === "chat").length;
  useEffect(() => void (chatModels !== undefined && catalog.refresh()), [catalog, chatModels]);
  return (
    <Section title={translate("title")} hint={translate("hint")}>
      <LocalModelList local={local} />
    </Section>
  );
}
