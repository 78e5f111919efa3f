import { useTranslations } from "next-intl";
import { type ReactNode, useEffect } from "react";
import { refresh } from "@/components/kit/api/query-client";
import { Section } from "@/components/kit/controls/section";
import { LocalModelList } from "./local-model-list";
import { useLocalModels } from "./use-local-models";

export function LocalModelSection(): ReactNode {
  const translate = useTranslations("localModels");
  const local = useLocalModels();
  const chatModels = local.resource.value?.items.filter(({ kind }) => kind === "chat").length;
  useEffect(() => {
    if (chatModels !== undefined) refresh("/v1/models");
  }, [chatModels]);
  return (
    <Section title={translate("title")} hint={translate("hint")}>
      <LocalModelList local={local} />
    </Section>
  );
}
